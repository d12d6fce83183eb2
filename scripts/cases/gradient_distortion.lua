-- A distortion whose rows are gradients has no curl, so cleaning must leave it alone.
-- Its columns do have a curl.
local n, k = param("n", 32), 2 * math.pi

-- A = I + grad d, with d = 0.1 / k (sin kx sin ky, sin k(x + 2y) / 2).
---@param x number
---@param y number
local function deformed(x, y)
  local d11, d12 = 0.1 * math.cos(k * x) * math.sin(k * y), 0.1 * math.sin(k * x) * math.cos(k * y)
  local d22 = 0.1 * math.cos(k * (x + 2 * y))
  return { rho = 1, p = 1, A = { { 1 + d11, d12, 0 }, { d22 / 2, 1 + d22, 0 }, { 0, 0, 1 } } }
end

return {
  mesh = {
    box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { n, n } },
    periodic = { "x", "y" },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = deformed,
  exact = deformed,
  scheme = { cleaning = { A = 1 } },
  time = { stop = 0.2 },
  output = {
    fields = { "A" },
    lines = { slant = { from = { 0, 0.1 }, to = { 1, 0.8 }, points = 500 } },
  },
}
