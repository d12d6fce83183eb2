// A channel whose floor turns up by `angle` degrees at x = 0.3.
DefineConstant[ h = 0.02, angle = 15 ];

Point(1) = {0, 0, 0, h};
Point(2) = {0.3, 0, 0, h};
Point(3) = {1.5, 1.2 * Tan(angle * Pi / 180), 0, h};
Point(4) = {1.5, 1.4, 0, h};
Point(5) = {0, 1.4, 0, h};
For n In {1:5}
  Line(n) = {n, n % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("ramp") = {2};
Physical Curve("outlet") = {3};
Physical Curve("inlet") = {5};
Physical Surface("inside") = {1};
