% The left knows that the chosen things are the neighbours of some point, or else the red things.
% The right knows that each of those sets is a row of a relation of its own.
fof(choice, axiom, (? [P] : ! [X] : (chosen(X) <=> edge(P, X))) | (! [X] : (chosen(X) <=> red(X)))).
fof(hidden, axiom, (! [P] : ? [Y] : ! [X] : (edge(P, X) <=> row(Y, X))) & (? [Y] : ! [X] : (red(X) <=> row(Y, X)))).
fof(goal, conjecture, ? [Y] : ! [Z] : (chosen(Z) <=> row(Y, Z))).
