-- A temperature wave at constant pressure, which decays at the rate kappa k^2 / (rho cp).
local n, kappa = param("n", 64), param("kappa", 1e-2)
local T0, cv, cp, k = 1e4, 2.5, 3.5, 2 * math.pi

---@param x number
---@param t number
local function wave(x, _, _, t)
  local T = T0 * (1 + 1e-3 * math.exp(-kappa * k * k / cp * t) * math.sin(k * x))
  return { rho = T0 / T, p = 0 }
end

return {
  mesh = {
    box = { lower = { 0, -1 / n }, upper = { 1, 1 / n }, cells = { n, 2 } },
    periodic = { "x", "y" },
  },
  material = {
    eos = { "ideal", gamma = cp / cv, cv = cv },
    p_ref = (cp - cv) * T0, T0 = T0, kappa = kappa,
    ch = 1 / math.sqrt(T0 / cv), -- heat waves travel at ch sqrt(T / cv), and limit the step
  },
  initial = wave,
  exact = wave,
  time = { stop = param("stop", 1) },
  output = { probes = { crest = { 0.25, 0 } } },
}
