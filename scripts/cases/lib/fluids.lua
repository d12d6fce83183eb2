-- Air and water at 300 K and 101325 Pa, in SI units.
local P, T = 101325, 300

---@param of { eos: table, rho: number, cp: number, mu: number, kappa: number }
local function fluid(of)
  of.diffusivity = of.kappa / (of.rho * of.cp)
  of.material = function() return { eos = of.eos, p_ref = P, mu = of.mu, kappa = of.kappa } end
  return of
end

return {
  air = fluid {
    eos = { "ideal", gamma = 1.4, cv = 717.5 },
    rho = P / (287 * T), cp = 1004.5, mu = 1.846e-5, kappa = 0.02612, beta = 1 / T,
  },
  water = fluid {
    eos = { "liquid", rho0 = 996.6, T0 = T, c0 = 1501, beta = 2.75e-4, cp = 4181 },
    rho = 996.6, cp = 4181, mu = 8.54e-4, kappa = 0.610, beta = 2.75e-4,
  },
}
