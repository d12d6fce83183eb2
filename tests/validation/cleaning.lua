-- GLM cleaning of the curls of A and J.
local measure = require "measure"
local t = require "harness"
local v = require "validation"

v.item("Solid explosion at rising cleaning speeds", function()
  local reference, curves = v.reference("solid_explosion_2d"), {}
  local uncleaned, previous
  for _, speed in ipairs { 0, 5, 10, 20, 50, 100 } do
    local run = v.run("solid_explosion", { n = v.size(40, 96), quarter = true, cleaning = speed })
    local history, cut = run:csv("history"), run:csv("radius")
    local errors = measure.map({ "rho", "u", "p" }, function(name)
      return measure.cut_error(cut, reference, name)
    end)
    local last, label = history[#history], ("speed %d: "):format(speed)
    if previous then
      v.below(label .. "curl of A", last.curl_A, previous.curl_A)
      v.below(label .. "curl of J", last.curl_J, previous.curl_J)
      v.at_most(label .. "error of the cut, over that without cleaning",
        measure.max(measure.map(errors, function(share, i) return share / uncleaned[i] end)), 1.5)
    end
    uncleaned, previous = uncleaned or errors, last
    table.insert(curves, { history.t, history.curl_A, tostring(speed) })
  end
  v.plot("Curl of A against t, by cleaning speed", curves)
end)

v.item("A distortion without curl is left alone", function()
  local function change(n)
    local cut = v.run("gradient_distortion", { n = n }):csv("slant")
    local exact = assert(loadfile(t.case("gradient_distortion"), "t",
      setmetatable({ param = function() return n end }, { __index = _G })))().exact
    return measure.mean(measure.map(cut, function(at)
      local A = exact(at.x, at.y).A
      return measure.mean_gap({ at.A11, at.A12, at.A21, at.A22 },
        { A[1][1], A[1][2], A[2][1], A[2][2] })
    end))
  end
  local n = v.size(48, 128)
  v.at_least(("order of the change in A, n = %d to %d"):format(n // 2, n),
    measure.order(change(n // 2), change(n)), 1.8)
end)

v.finish()
