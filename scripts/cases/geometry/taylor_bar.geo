// A quarter of a bar of radius 3.2 mm and length 32.4 mm along z, with n / 7 cells in its radius.
// The tetrahedra lie in n layers: the foot is flattened so far that it inverts unstructured ones.
DefineConstant[ n = 21 ];
R = 3.2e-3; L = 32.4e-3; h = R / (n / 7);
Point(1) = {0, 0, 0, h}; Point(2) = {R, 0, 0, h}; Point(3) = {0, R, 0, h};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1};
For k In {1 : n}
  count[k - 1] = 1;
  height[k - 1] = k / n * (0.4 + 0.6 * k / n);
EndFor
bar[] = Extrude {0, 0, L} { Surface{1}; Layers{count[], height[]}; };
Physical Surface("anvil") = {1};
Physical Surface("symmetry") = {bar[2], bar[4]};
Physical Surface("free") = {bar[0], bar[3]};
Physical Volume("copper") = {bar[1]};
