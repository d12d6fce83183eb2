// A plate from x = 0 to 1 behind a short run-in. The cells along it are 1 / nx long, and the first
// row is `aspect` times thinner.
DefineConstant[ nx = 40, aspect = 100, growth = 1.2 ];
first = 1 / (nx * aspect);
rows = Ceil(Log(1 + 0.4 * (growth - 1) / first) / Log(growth));
height = first * (growth ^ rows - 1) / (growth - 1);

Point(1) = {-0.2, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {0, 0, 0};
Point(4) = {-0.2, height, 0};
Point(5) = {1, height, 0};
Point(6) = {0, height, 0};
Line(1) = {1, 3};
Line(2) = {3, 2};
Line(3) = {4, 6};
Line(4) = {6, 5};
Line(5) = {1, 4};
Line(6) = {3, 6};
Line(7) = {2, 5};
Curve Loop(1) = {1, 6, -3, -5};
Curve Loop(2) = {2, 7, -4, -6};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{1, 3} = nx / 5 + 1;
Transfinite Curve{2, 4} = nx + 1;
Transfinite Curve{5, 6, 7} = rows + 1 Using Progression growth;
Transfinite Surface{1, 2};

Physical Curve("inlet") = {5};
Physical Curve("ahead") = {1};
Physical Curve("plate") = {2};
Physical Curve("open") = {3, 4, 7};
Physical Surface("air") = {1, 2};
