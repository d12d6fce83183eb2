casesdir = $(pkgdatadir)/cases
dist_cases_DATA = \
  scripts/cases/blasius.lua scripts/cases/conduction.lua scripts/cases/couette.lua \
  scripts/cases/heated_cavity.lua scripts/cases/hot_wall_cavity.lua scripts/cases/shedding.lua \
  scripts/cases/duct_cylinder.lua scripts/cases/syrup.lua scripts/cases/viscous_shock.lua \
  scripts/cases/copper_piston.lua scripts/cases/shell.lua scripts/cases/taylor_bar.lua \
  scripts/cases/abc_flow.lua scripts/cases/acoustic_wave.lua scripts/cases/airfoil.lua \
  scripts/cases/atmosphere.lua scripts/cases/bar.lua scripts/cases/beryllium.lua \
  scripts/cases/bow_shock.lua scripts/cases/cavity.lua scripts/cases/channel.lua \
  scripts/cases/closed_box.lua scripts/cases/column.lua scripts/cases/cylinder.lua \
  scripts/cases/density_jump.lua scripts/cases/double_mach.lua \
  scripts/cases/double_shear_layer.lua scripts/cases/dye.lua scripts/cases/explosion.lua \
  scripts/cases/explosion_3d.lua scripts/cases/gradient_distortion.lua scripts/cases/gresho.lua \
  scripts/cases/heat_wave.lua scripts/cases/hydrostatic.lua scripts/cases/impact.lua \
  scripts/cases/isentropic_vortex.lua scripts/cases/manufactured.lua scripts/cases/noh.lua \
  scripts/cases/nozzle.lua scripts/cases/pipe.lua scripts/cases/piston.lua scripts/cases/plate.lua \
  scripts/cases/riemann.lua scripts/cases/rotor.lua scripts/cases/sedov.lua \
  scripts/cases/shear_wave.lua scripts/cases/sloshing.lua scripts/cases/sod.lua \
  scripts/cases/solid_explosion.lua scripts/cases/solid_shear.lua scripts/cases/sound_wave.lua \
  scripts/cases/standing_wave.lua scripts/cases/stokes.lua scripts/cases/straka.lua \
  scripts/cases/taylor_green.lua scripts/cases/uniform_flow.lua scripts/cases/water_tube.lua \
  scripts/cases/wedge.lua

cases_libdir = $(casesdir)/lib
dist_cases_lib_DATA = \
  scripts/cases/lib/fluids.lua \
  scripts/cases/lib/mesh.lua scripts/cases/lib/riemann.lua scripts/cases/lib/sharp.lua \
  scripts/cases/lib/shocks.lua scripts/cases/lib/theory.lua scripts/cases/lib/torus.lua

cases_geometrydir = $(casesdir)/geometry
dist_cases_geometry_DATA = \
  scripts/cases/geometry/heated_cavity.geo scripts/cases/geometry/plate.geo \
  scripts/cases/geometry/duct_cylinder.geo \
  scripts/cases/geometry/shell.geo scripts/cases/geometry/taylor_bar.geo \
  scripts/cases/geometry/airfoil.geo scripts/cases/geometry/bow_shock.geo \
  scripts/cases/geometry/cube.geo scripts/cases/geometry/cylinder.geo \
  scripts/cases/geometry/double_mach.geo scripts/cases/geometry/nozzle.geo \
  scripts/cases/geometry/pipe.geo scripts/cases/geometry/rectangle.geo \
  scripts/cases/geometry/sphere.geo scripts/cases/geometry/wedge.geo

cases_referencedir = $(casesdir)/reference
dist_cases_reference_DATA = scripts/cases/reference/acoustic_2d.csv \
  scripts/cases/reference/explosion_2d.csv scripts/cases/reference/explosion_3d.csv \
  scripts/cases/reference/rotor.csv scripts/cases/reference/rp1.csv \
  scripts/cases/reference/rp2.csv scripts/cases/reference/rp3.csv \
  scripts/cases/reference/rp4.csv scripts/cases/reference/rp5.csv \
  scripts/cases/reference/rp6.csv scripts/cases/reference/rp7.csv \
  scripts/cases/reference/rp8.csv scripts/cases/reference/rp9.csv \
  scripts/cases/reference/shear_solid.csv scripts/cases/reference/solid_explosion_2d.csv

