// Writes the running total of its inputs, up to the first 0.
s := 0;
read(x);
while !x != 0 do (s := !s + !x; write(!s); read(x))
