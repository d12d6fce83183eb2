-- The result files, mostly of states that are known exactly because no step has been taken.
local t = require "harness"

-- A closed unit box. `parts` replaces pieces of the case's text.
local function box(parts)
  local defaults = {
    mesh = [[box = { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 },
      cells = { n, n, z and n } }]],
    material = "",
    initial = "{ rho = 1, p = 1 }",
    boundary = "{ default = 'slip' }",
    time = "stop = 1, max_steps = 0",
    output = "",
    more = "",
  }
  return (([[
local n, z = param("n", 4), param("dim", 2) == 3 or nil
return { mesh = { $mesh }, material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, $material },
  initial = function(x, y, z) return $initial end, boundary = $boundary,
  time = { $time }, output = { report = false, $output }, $more }
]]):gsub("%$(%w+)", function(key) return parts[key] or defaults[key] end))
end

local lines = [[lines = {
  wall = { from = { 0, 0, z and 0 }, to = { 1, 0, z and 0 }, points = 33 },
  diagonal = { from = { 0, 0, z and 0 }, to = { 1, 1, z and 1 }, points = 33 },
  skew = { from = { 0, 0.9, z and 0.3 }, to = { 1, 0.23, z and 0.55 }, points = 50 } }]]
local line_names = { "wall", "diagonal", "skew" }

t.test("cuts reproduce linear fields, on walls and in corners too", function()
  local case = box { output = lines,
    initial = "{ rho = 2 + x - y / 2 + z / 4, p = 1 + x + y + z, velocity = { y, 1 - x } }",
    boundary = "{ default = 'dirichlet' }" }
  for dim = 2, 3 do
    local run = t.run(case, { dim = dim }):expect(0)
    for _, name in ipairs(line_names) do
      local cut = run:csv(name)
      t.equal(table.concat(cut.names, ","), "x,y,z,rho,u,v,w,p,T")
      t.equal(cut.x[#cut], 1)
      for _, row in ipairs(cut) do
        t.near(row.rho, 2 + row.x - row.y / 2 + row.z / 4, 1e-13, name)
        t.near(row.u, row.y, 1e-13, name)
        t.near(row.p, 1 + row.x + row.y + row.z, 1e-13, name)
        t.near(row.T, row.p / row.rho, 1e-13, name)
      end
    end
  end
end)

t.test("cuts of a smooth field are second order", function()
  local case = box { output = lines,
    initial = "{ rho = 3 + math.sin(2 * x + 1.5 * y + z), p = 1 }" }
  for dim = 2, 3 do
    local runs = {}
    for i, n in ipairs { 8, 16 } do runs[i] = t.run(case, { dim = dim, n = n }):expect(0) end
    for _, name in ipairs(line_names) do
      local worst = { 0, 0 }
      for i, run in ipairs(runs) do
        for _, row in ipairs(run:csv(name)) do
          local exact = 3 + math.sin(2 * row.x + 1.5 * row.y + row.z)
          worst[i] = math.max(worst[i], math.abs(row.rho - exact))
        end
      end
      t.at_least(math.log(worst[1] / worst[2], 2), 1.7, name)
    end
  end
end)

t.test("cuts do not overshoot at a jump, and keep its symmetry", function()
  local case = box { output = lines,
    initial = "{ rho = (x - 0.5) ^ 2 + (y - 0.5) ^ 2 < 0.29 and 1000 or 0.001, p = 1 }" }
  for dim = 2, 3 do
    local run = t.run(case, { dim = dim, n = 8 }):expect(0)
    for _, name in ipairs(line_names) do
      for _, rho in ipairs(run:csv(name).rho) do
        t.at_least(rho, 0.001 - 1e-12, name)
        t.at_most(rho, 1000 + 1e-9, name)
      end
    end
    local rho = run:csv("diagonal").rho
    for i = 1, #rho do t.near(rho[i], rho[#rho + 1 - i], 1e-9) end
  end
end)

t.test("error norms are integrals over the domain", function()
  local summary = t.run(box { initial = "{ rho = 2, p = 1 }",
    mesh = "box = { lower = { 0, 0 }, upper = { 1, 4 }, cells = { n, n } }",
    more = "exact = function(x) return { rho = 1, p = 1 + x, velocity = { 3, 4 } } end" })
    :expect(0):summary()
  local expected = { rho = { 4, 2, 1 }, momentum = { 20, 10, 5 }, p = { 2, math.sqrt(4 / 3), 1 },
    energy = { 55, math.sqrt(4 * (12.5 ^ 2 + 12.5 * 2.5 + 2.5 ^ 2 / 3)), 15 } }
  for name, norms in pairs(expected) do
    for i, norm in ipairs { "l1", "l2", "linf" } do
      t.near(summary.errors[name][norm], norms[i], 1e-12, name .. "." .. norm)
    end
  end
  t.near(summary.totals.mass.final, 8, 1e-13)
  t.equal(summary.elements .. " " .. summary.cells .. " " .. summary.vertices, "32 56 25")
end)

t.test("a reference is compared along x, s or r, however it was saved", function()
  local function errors(reference)
    t.write("reference.csv", reference)
    return t.run(box { initial = "{ rho = 1 + x, p = 1, velocity = { x, y } }",
      boundary = "{ default = 'dirichlet' }",
      output = [[lines = { cut = { from = { 0, 0 }, to = { 0.6, 0.8 }, points = 11,
        reference = "reference.csv" } }]] }):expect(0):summary().lines.cut.errors
  end
  for _, text in ipairs { "x,rho\n0,1.5\n1,2.5\n", "\xef\xbb\xbfx;rho\r\n1;2,5\r\n0;1,5\r\n" } do
    t.near(errors(text).rho.mean, 0.5, 1e-13)
  end
  t.near(errors("s,rho\n0,1.3\n1,1.9\n").rho.share, 0.5, 1e-13)
  local radial = errors("r,u,v\n0,0,0\n2,2,0\n")
  t.near(radial.u.mean + radial.v.mean, 0, 1e-13)
  t.equal(radial.v.share, nil)
end)

t.test("bad output requests are refused before anything is written", function()
  local function line(more)
    return "lines = { cut = { from = { 0, 0 }, points = 5, " .. more .. " } }"
  end
  t.write("far.csv", "x,rho\n5,1\n6,1\n")
  t.write("across.csv", "y,rho\n0,1\n1,1\n")
  t.write("other.csv", "x,density\n0,1\n1,1\n")
  for output, message in pairs {
    ["probes = { gauge = { 2, 0 } }"] = "output.probes.gauge",
    ["tracers = { float = { 0.5, -1 } }"] = "output.tracers.float",
    ["lines = { cut = { from = { 2, 0 }, to = { 3, 0 }, points = 5 } }"] = "outside the mesh",
    [line "to = { 1, 0 }, reference = 'absent.csv'"] = "absent.csv",
    [line "to = { 1, 0 }, reference = 'far.csv'"] = "covers x from 5 to 6",
    [line "to = { 1, 0 }, reference = 'across.csv'"] = "changes along the line",
    [line "to = { 1, 0 }, reference = 'other.csv'"] = "no column to compare",
  } do
    t.ok(not t.exists(t.run(box { output = output }):expect(2, message).out))
    t.check(box { output = output }):expect(2, message)
  end
  t.equal(t.run(box { output = line "to = { 2, 0 }" }):expect(0):csv("cut").rho[4], "nan")
end)

t.test("VTK reads every field of a frame", function()
  local shear = 0.01
  local case = box { material = "cs = 2, ch = 3", boundary = "{ default = 'dirichlet' }",
    initial = [[{ rho = 1, p = 2 + x, velocity = { -y, x }, J = { 1e-4, 0 },
      A = { { 1, 0.01, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } }]],
    output = [[fields = { "rho", "velocity", "p", "T", "A", "J", "mach", "vorticity", "stress",
      "von_mises", "heat_flux" }]] }
  for dim = 2, 3 do
    local frame = t.run(case, { dim = dim, n = 3 }):expect(0):frames()[1]
    for i, point in ipairs(frame.points) do t.near(frame.at_points.p[i][1], 2 + point[1], 1e-13) end
    local of, mass = frame.at_elements, 0
    for i, size in ipairs(of[dim == 2 and "Area" or "Volume"]) do
      local u, T = of.velocity[i], of.T[i][1]
      mass = mass + size[1] * of.rho[i][1]
      t.near(T, 2 + u[2], 1e-13, "T")
      t.near(of.mach[i][1], math.sqrt((u[1] ^ 2 + u[2] ^ 2) / (1.4 * T)), 1e-13, "Mach")
      t.near(of.vorticity[i][3], 2, 1e-12, "vorticity")
      t.equal(of.A[i][2], shear)
      t.near(of.stress[i][2], -4 * shear, 1e-5, "shear stress")
      t.near(of.stress[i][1], -T, 1e-3, "normal stress")
      t.near(of.von_mises[i][1], math.sqrt(3) * 4 * shear, 1e-4, "von Mises stress")
      t.near(of.heat_flux[i][1], 9 * T * 1e-4, 1e-13, "heat flux")
    end
    t.near(mass, 1, 1e-13)
  end
end)

t.test("frames fall on multiples of `every`, and show a periodic mesh whole", function()
  local run = t.run(box { boundary = "{}", time = "stop = 0.35",
    initial = "{ rho = 1, p = 1, velocity = { 0.01, 0 } }",
    mesh = [[box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 128, 64 } },
      periodic = { "x", "y" }]],
    output = "every = 0.1, fields = { 'p' }" }):expect(0)
  local frames = run:frames()
  for i, time in ipairs { 0, 0.1, 0.2, 0.3, 0.35 } do t.equal(frames[i].time, time) end
  t.equal(#frames[5].at_points.p, 129 * 65)
  for _, area in ipairs(frames[5].at_elements.Area) do t.near(area[1], 1 / 16384, 1e-15) end
  t.equal(#run:csv("history"), run:summary().steps)
end)

t.test("probes and forces give a hydrostatic state's pressure and weight", function()
  local run = t.run(box { initial = "{ rho = 2, p = 100 - 20 * y }", more = "gravity = { 0, -10 }",
    time = "stop = 0.1, max_dt = 0.02",
    output = [[probes = { ['a,"b"'] = { 0.3, 0.25 } }, forces = { "ymin", "ymax", "xmax" }]] })
    :expect(0)
  local probes, forces = run:csv("probes"), run:csv("forces")
  t.equal(#probes, #forces + 1)
  t.near(probes['a,"b".p'][#probes], 95, 1e-8)
  t.near(forces["ymin.fy"][#forces] + forces["ymax.fy"][#forces], -20, 1e-8)
  t.near(forces["xmax.fx"][#forces], 90, 1e-8)
end)

t.test("on a moving mesh, tracers go along and probes stay", function()
  local run = t.run(box { initial = "{ rho = 1, p = 1, velocity = { 1, 0 } }", time = "stop = 0.5",
    boundary = "{ default = { 'dirichlet', mesh_velocity = { 1, 0 } } }",
    more = "motion = { 'prescribed', velocity = { 1, 0 } }",
    output = [[tracers = { a = { 0.3, 0.4 } },
      probes = { left = { 0.2, 0.5 }, kept = { 0.9, 0.5 } },
      lines = { cut = { from = { 0.4, 0.5 }, to = { 1.4, 0.5 }, points = 3 } }]] }):expect(0)
  for _, row in ipairs(run:csv("tracers")) do t.near(row["a.x"], 0.3 + row.t, 1e-12) end
  local probes, cut = run:csv("probes"), run:csv("cut")
  t.equal(probes["left.rho"][#probes], "nan")
  t.near(probes["kept.u"][#probes], 1, 1e-12)
  t.equal(cut.rho[1], "nan")
  t.near(cut.rho[3], 1, 1e-12)
end)

t.test("a run that fails says so, and leaves its last good frame", function()
  local run = t.run(box { time = "stop = 1, max_dt = 0.01", more = "motion = 'laplace'",
    boundary = "{ default = 'slip', xmin = { 'slip', mesh_velocity = { 2, 0 } } }",
    output = lines }):expect(3)
  local summary = run:summary()
  t.equal(summary.status, "failed")
  t.ok(summary.time > 0 and summary.time <= 0.5 and summary.range.rho.min > 0)
  t.equal(tonumber(run:read("fields.pvd"):match('.*timestep="(.-)"')), summary.time)
  t.ok(not t.exists(run:path("wall.csv")), "no cut that looks final")
end)

t.test("a run replaces only what runs wrote, and says so", function()
  local case = box { time = "stop = param('stop', 0.3)", output = "every = 0.1, " .. lines }
  t.write("out/notes.csv", "mine")
  t.lacks(t.run(case, {}, { out = "out" }):expect(0).stderr, "replacing")
  t.run(case, { stop = 0.1 }, { out = "out", "--quiet" }):expect(0, "replacing the earlier results")
  t.ok(not t.exists("out/fields_0002.vtu"))
  t.equal(t.read("out/notes.csv"), "mine")
  for _, name in ipairs { "wall.csv", "fields_0002.vtu", "summary.json.part" } do
    t.write(name .. ".out/" .. name, "mine")
    t.run(case, {}, { out = name .. ".out" }):expect(4, name)
    t.equal(t.read(name .. ".out/" .. name), "mine")
  end
  t.run(case, {}, { out = "out/notes.csv" }):expect(4, "notes.csv")
  t.run(box { output = [[lines = { a = { from = { 0, 0 }, to = { 1, 0 }, points = 5,
    reference = "out/wall.csv" } }]] }, {}, { out = "out" }):expect(2, "would replace")
  t.ok(t.exists("out/wall.csv"))
end)

t.finish()
