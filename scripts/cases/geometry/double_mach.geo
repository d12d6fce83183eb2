// A rectangle whose floor is a wall from x = 1/6 on.
DefineConstant[ h = 0.02 ];

Point(1) = {0, 0, 0, h};
Point(2) = {1 / 6, 0, 0, h};
Point(3) = {3.2, 0, 0, h};
Point(4) = {3.2, 1, 0, h};
Point(5) = {0, 1, 0, h};
For n In {1:5}
  Line(n) = {n, n % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("wall") = {2};
Physical Surface("inside") = {1};
