% IMP in SWI-Prolog, one clause per rule, with cuts where a Prolog user would put them.
% Usage: swipl -O imp.pl big|small FILE, where FILE holds `program(Command, Store).`  Prints s.
% A store is a dict, which is looked up and copied in C.
:- initialization(main, main).

aexp(num(N), _, N).
aexp(var(X), S, V) :- get_dict(X, S, V).
aexp(add(A, B), S, V) :- aexp(A, S, X), aexp(B, S, Y), V is X + Y.
aexp(sub(A, B), S, V) :- aexp(A, S, X), aexp(B, S, Y), V is X - Y.
aexp(mul(A, B), S, V) :- aexp(A, S, X), aexp(B, S, Y), V is X * Y.
aexp(div(A, B), S, V) :- aexp(A, S, X), aexp(B, S, Y), V is X // Y.
aexp(rem(A, B), S, V) :- aexp(A, S, X), aexp(B, S, Y), V is X rem Y.
holds(le(A, B), S) :- aexp(A, S, X), aexp(B, S, Y), X =< Y.
holds(eq(A, B), S) :- aexp(A, S, X), aexp(B, S, Y), X =:= Y.

big(skip, S, S).
big(assign(X, A), S, S1) :- aexp(A, S, V), put_dict(X, S, V, S1).
big(seq(C, D), S, S2) :- big(C, S, S1), big(D, S1, S2).
big(cond(B, C, D), S, S1) :- ( holds(B, S) -> big(C, S, S1) ; big(D, S, S1) ).
big(while(B, C), S, S2) :- ( holds(B, S) -> big(C, S, S1), big(while(B, C), S1, S2) ; S2 = S ).

step(skip, S, done(S)).
step(assign(X, A), S, done(S1)) :- aexp(A, S, V), put_dict(X, S, V, S1).
step(seq(C, D), S, R) :- step(C, S, R1), ( R1 = done(S1) -> R = at(D, S1) ; R1 = at(C1, S1), R = at(seq(C1, D), S1) ).
step(cond(B, C, D), S, R) :- ( holds(B, S) -> R = at(C, S) ; R = at(D, S) ).
step(while(B, C), S, at(cond(B, seq(C, while(B, C)), skip), S)).
steps(done(S), S).
steps(at(C, S), S1) :- step(C, S, R), steps(R, S1).

main([Style, File]) :-
    read_file_to_terms(File, [program(C, Pairs)], []), dict_pairs(S, store, Pairs),
    ( Style == big -> big(C, S, S1) ; steps(at(C, S), S1) ),
    get_dict(s, S1, V), writeln(V).
