// A NACA 0012 of unit chord, with a closed trailing edge, in a circle. h is the size at its nose
// and tail, and `far` that on the circle.
DefineConstant[ h = 0.006, radius = 20, far = 3.3 ];

half = 60;
For n In {0 : 2 * half - 1}
  x = (1 + Cos(Pi * n / half)) / 2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * x^4);
  Point(n + 1) = {x, (n < half ? y : -y), 0, h * (1 + 8 * x * (1 - x))};
EndFor
Spline(1) = {1 : half + 1};
Spline(2) = {half + 1 : 2 * half, 1};
Point(200) = {0.5, 0, 0};
Point(201) = {0.5 + radius, 0, 0, far};
Point(202) = {0.5 - radius, 0, 0, far};
Circle(3) = {201, 200, 202};
Circle(4) = {202, 200, 201};
Curve Loop(1) = {3, 4};
Curve Loop(2) = {1, 2};
Plane Surface(1) = {1, 2};

Physical Curve("airfoil") = {1, 2};
Physical Curve("farfield") = {3, 4};
Physical Surface("inside") = {1};
