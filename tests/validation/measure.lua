-- Figures from columns of numbers. A value that is no number spoils the figure, or raises an error.
local measure = {}

function measure.map(values, f)
  local mapped = {}
  for i, value in ipairs(values) do mapped[i] = f(value, i) end
  return mapped
end

function measure.max(values)
  local most = assert(values[1], "no values")
  for _, value in ipairs(values) do
    if value ~= value then return value end
    most = math.max(most, value)
  end
  return most
end

function measure.min(values) return -measure.max(measure.map(values, function(x) return -x end)) end

function measure.range(values) return measure.max(values) - measure.min(values) end

function measure.mean(values)
  local sum = 0
  for _, value in ipairs(values) do sum = sum + value end
  return sum / #values
end

-- |a - b|, where b is a column or a number.
function measure.gaps(a, b)
  return measure.map(a, function(x, i) return math.abs(x - (tonumber(b) or b[i])) end)
end

function measure.max_gap(a, b) return measure.max(measure.gaps(a, b)) end

function measure.mean_gap(a, b) return measure.mean(measure.gaps(a, b)) end

function measure.rms_gap(a, b)
  return math.sqrt(measure.mean(measure.map(measure.gaps(a, b), function(x) return x * x end)))
end

-- The largest change of a column, relative to its first value.
function measure.drift(values) return measure.max_gap(values, values[1]) / math.abs(values[1]) end

-- The values whose x lies between the bounds.
function measure.window(x, values, from, to)
  local inside = {}
  for i, value in ipairs(values) do
    if x[i] >= from and x[i] <= to then inside[#inside + 1] = value end
  end
  return inside
end

function measure.mean_between(x, values, from, to)
  return measure.mean(measure.window(x, values, from, to))
end

-- y(x) at each of `places`: linear between the ascending x, and constant beyond them.
function measure.interpolate(x, y, places)
  return measure.map(places, function(place)
    local low, high = 1, #x
    while high - low > 1 do
      local middle = (low + high) // 2
      if x[middle] <= place then low = middle else high = middle end
    end
    local weight = math.min(math.max((place - x[low]) / (x[high] - x[low]), 0), 1)
    return y[low] + weight * (y[high] - y[low])
  end)
end

-- The mean absolute error along a cut, as a share of the reference's range.
function measure.cut_error(cut, reference, column)
  local wanted = measure.interpolate(reference.x or reference.r, reference[column], cut.x)
  return measure.mean_gap(cut[column], wanted) / measure.range(reference[column])
end

-- The order of convergence, where `fine` has half the mesh size of `coarse`.
function measure.order(coarse, fine) return math.log(coarse / fine, 2) end

-- Every x at which y passes `level`.
function measure.crossings(x, y, level)
  local places = {}
  for i = 2, #y do
    if (y[i - 1] < level) ~= (y[i] < level) then
      places[#places + 1] = x[i - 1] + (level - y[i - 1]) / (y[i] - y[i - 1]) * (x[i] - x[i - 1])
    end
  end
  return places
end

function measure.last_crossing(x, y, level) return table.remove(measure.crossings(x, y, level)) end

-- The period of an oscillation about zero, and the share of its amplitude lost in each period.
-- Both come from whole periods after `start`, so that an offset cancels.
function measure.oscillation(time, y, start)
  local zeros = measure.crossings(time, y, 0)
  zeros = measure.window(zeros, zeros, start, math.huge)
  assert(#zeros >= 4, "the signal does not oscillate")
  local function height(i) return measure.range(measure.window(time, y, zeros[i], zeros[i + 2])) end
  local periods = (#zeros - 1) // 2
  local kept = (height(#zeros - 2) / height(1)) ^ (2 / (#zeros - 3))
  return (zeros[1 + 2 * periods] - zeros[1]) / periods, 1 - kept
end

return measure
