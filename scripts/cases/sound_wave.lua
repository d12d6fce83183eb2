-- A weak sound wave travels once round a periodic tube. theta = 0.5 makes it second order in time.
local n = param("n", 64)

---@param x number
---@param t number
local function wave(x, _, _, t)
  local signal = 1e-6 * math.sin(2 * math.pi * (x - t))
  return { rho = 1 + signal, velocity = { signal, 0 }, p = signal }
end

return {
  mesh = {
    box = { lower = { 0, -1 / n }, upper = { 1, 1 / n }, cells = { n, 2 } },
    periodic = { "x", "y" },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = 1 / 1.4 },
  initial = wave,
  exact = wave,
  scheme = { theta = param("theta", 0.5) },
  time = { stop = 1, acoustic_cfl = 1 },
  output = { lines = { centre = { from = { 0, 0 }, to = { 1, 0 }, points = 200 } } },
}
