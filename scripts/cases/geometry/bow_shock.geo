// The space between the front of a unit cylinder and half an ellipse.
DefineConstant[ h = 0.05 ];

Point(1) = {0, 0, 0, h};
Point(2) = {0, 1, 0, h};
Point(3) = {-1, 0, 0, h};
Point(4) = {0, -1, 0, h};
Point(5) = {0, -3.4, 0, h};
Point(6) = {-1.9, 0, 0, h};
Point(7) = {0, 3.4, 0, h};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Ellipse(4) = {5, 1, 7, 6};
Ellipse(5) = {6, 1, 7, 7};
Line(6) = {7, 2};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Curve("body") = {1, 2};
Physical Curve("outlet") = {3, 6};
Physical Curve("inlet") = {4, 5};
Physical Surface("inside") = {1};
