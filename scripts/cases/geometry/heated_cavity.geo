// A square with n irregular triangles along each wall, and larger ones in the middle.
DefineConstant[ n = 32, side = 1 ];
Point(1) = {0, 0, 0, side / n};
Point(2) = {side, 0, 0, side / n};
Point(3) = {side, side, 0, side / n};
Point(4) = {0, side, 0, side / n};
Point(5) = {side / 2, side / 2, 0, 2 * side / n};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Point{5} In Surface{1};

Physical Curve("hot") = {4};
Physical Curve("cold") = {2};
Physical Curve("insulated") = {1, 3};
Physical Surface("air") = {1};
