// Each counter keeps its count in a reference that nothing else can reach. The result is (3, 1).
let counter = fn u. let count = ref 0 in fn v. (count := !count + 1; !count) in
let a = counter () in
let b = counter () in
(a (); a (); (a (), b ()))
