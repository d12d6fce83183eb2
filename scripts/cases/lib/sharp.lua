--- Gives a case the settings that reach a given error at shocks soonest. Shocks ring a little more
--- than with the default ones.
---@param case table
---@return table case
return function(case)
  case.scheme = case.scheme or {}
  case.scheme.theta, case.scheme.tolerance, case.time.cfl = 0.7, 1e-3, 0.6
  return case
end
