-- Sealed parts of a mesh do not feel each other, flat cells are stable, and nothing unused grows.
local t = require "harness"
local flows = require "flows"

-- Unit squares from x = 0 and x = 2, with the boundaries "top" and, for the first, "piston".
local function two_squares(n)
  local points, quads, top, piston = {}, {}, {}, {}
  for square = 0, 1 do
    local function at(i, j) return square * (n + 1) ^ 2 // 1 + j * (n + 1) + i end
    for j = 0, n do
      for i = 0, n do
        points[#points + 1] = (2 * square + i / n) .. " " .. j / n
        if i < n and j < n then
          quads[#quads + 1] =
            ("9 %d %d %d %d"):format(at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1))
        end
      end
      if j < n then top[#top + 1] = ("3 %d %d"):format(at(j, n), at(j + 1, n)) end
      if j < n and square == 0 then piston[j + 1] = ("3 %d %d"):format(at(0, j), at(0, j + 1)) end
    end
  end
  local function section(key, lines) return key .. #lines .. "\n" .. table.concat(lines, "\n") end
  t.write("squares.su2", table.concat({
    "NDIME= 2", section("NELEM= ", quads), section("NPOIN= ", points), "NMARK= 2",
    "MARKER_TAG= top", section("MARKER_ELEMS= ", top),
    "MARKER_TAG= piston", section("MARKER_ELEMS= ", piston), "",
  }, "\n"))
end

local VORTICES = [[
local sin, cos, pi = math.sin, math.cos, math.pi
return {
  mesh = { file = "squares.su2" },
  material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e16 },
  initial = function(x, y)
    local u, level = x < 1.5 and 1 or 0.3, x < 1.5 and 0 or 5
    return {
      rho = 1, p = level + u * u * (cos(2 * pi * x) + cos(2 * pi * y)) / 4,
      velocity = { u * sin(pi * x) * cos(pi * y), -u * cos(pi * x) * sin(pi * y) },
    }
  end,
  boundary = { default = "slip" },
  time = { stop = 0.3 },
  output = { fields = {}, report = false, probes = { a = { 0.5, 0.5 }, b = { 2.5, 0.5 } } },
}]]

for _, ranks in ipairs { 1, 3 } do
  t.test(("sealed vortices keep their p at Mach 1e-8, on %d ranks"):format(ranks), function()
    two_squares(20)
    local run = t.run(VORTICES, nil, { ranks = ranks > 1 and ranks or nil })
    local probes = flows.last(run, "probes")
    t.near(probes["a.p"], -0.5, 0.015)
    t.near(probes["b.p"], 5 - 0.5 * 0.09, 0.002)
  end)
end

t.test("a piston compresses only its own chamber", function()
  two_squares(6)
  local probes = flows.last(flows.run [[return {
    mesh = { file = "squares.su2" },
    material = { eos = gas, p_ref = 1e6 },
    initial = { rho = 1, p = 0 },
    boundary = { piston = { "slip", mesh_velocity = { 0.1, 0 } }, default = "slip" },
    motion = "laplace",
    time = { stop = 1, max_dt = 0.02 },
    output = { probes = { a = { 0.5, 0.5 }, b = { 2.5, 0.5 } } },
  }]], "probes")
  t.near(probes["a.p"] / 1e6, 0.9 ^ -1.4 - 1, 2e-3)
  t.near(probes["b.p"], 0, 1e-9)
end)

t.test("a piston raises the water only in its own tank", function()
  two_squares(8)
  local tracers = flows.last(flows.run [[return {
    mesh = { file = "squares.su2" },
    material = { eos = { "stiffened", gamma = 4.4, rho0 = 1000, c0 = 1500 }, rho0 = 1000 },
    gravity = { 0, -9.81 },
    initial = function(_, y) return { rho = 1000, p = 9810 * (1 - y) } end,
    boundary = {
      piston = { "slip", mesh_velocity = function(_, _, _, t) return { 0.01 * sin(t), 0 } end },
      top = "free_surface", default = "slip",
    },
    motion = "laplace",
    time = { stop = pi },
    output = { tracers = { a = { 0.5, 1 }, b = { 2.5, 1 } } },
  }]], "tracers")
  t.near(tracers["a.y"], 1 / 0.98, 1e-3)
  t.near(tracers["b.y"], 1, 1e-5)
end)

for _, aspect in ipairs { 5, 100, 1000 } do
  t.test(("a ripple fades in a viscous stream on cells of aspect %d"):format(aspect), function()
    local errors = flows.errors([[
      local height = 1 / param("aspect", 1.0)
      return {
        mesh = { box = { lower = { 0, 0 }, upper = { 1, height }, cells = { 8, 8 } },
                 periodic = { "x" } },
        material = { eos = gas, p_ref = 1e4, cs = 3, mu = 1e-4 },
        initial = function(x, y)
          local ripple = 1e-6 * sin(9876 * x * x + 543 * y / height)
          return { rho = 1, p = 0, velocity = { 1 + ripple, 0 } }
        end,
        exact = { rho = 1, p = 0, velocity = { 1, 0 } },
        boundary = { default = "slip" },
        time = { stop = 100, max_steps = 5000 },
      }]], { aspect = aspect })
    t.at_most(errors.momentum.linf, 1e-6)
  end)
end

for unused, material in pairs { J = "cs = 2, mu = 0.01", A = "ch = 0.01, kappa = 0.01" } do
  t.test(unused .. " is not carried where nothing feels it", function()
    local run = flows.run([[return {
      mesh = square(8),
      material = { eos = gas, p_ref = 100, ]] .. material .. [[ },
      initial = function(x, y)
        return { rho = 1 + x / 10, p = 0,
                 velocity = { sin(pi * x) * cos(pi * y), -cos(pi * x) * sin(pi * y) } }
      end,
      boundary = { default = "slip" },
      time = { stop = 1 },
    }]])
    local history = flows.last(run, "history")
    t.equal(history["curl_" .. unused], 0)
    t.ok(history[unused == "A" and "curl_J" or "curl_A"] > 0, "the other is carried")
  end)
end

t.finish()
