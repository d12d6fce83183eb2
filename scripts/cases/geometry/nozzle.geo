// The upper half of a planar nozzle, of height 0.05 (1 + 2.2 (x - 1.5)^2) from x = 0 to 3, with a
// straight piece at each end. h is the size at the throat.
DefineConstant[ h = 0.0125 ];

For n In {0:60}
  x = n / 20;
  Point(n + 1) = {x, 0.05 * (1 + 2.2 * (x - 1.5)^2), 0, h * (1 + (x - 1.5)^2 / 2)};
EndFor
Point(62) = {3.3, 0.2975, 0, 2 * h};
Point(63) = {3.3, 0, 0, 2 * h};
Point(64) = {1.5, 0, 0, h};
Point(65) = {-0.3, 0, 0, 2 * h};
Point(66) = {-0.3, 0.2975, 0, 2 * h};
Spline(1) = {1:61};
For n In {2:6}
  Line(n) = {59 + n, 60 + n};
EndFor
Line(7) = {66, 1};
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

Physical Curve("outlet") = {3};
Physical Curve("inlet") = {6};
Physical Surface("inside") = {1};
