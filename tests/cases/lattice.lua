-- An irregular 3D box for tests: six tetrahedra a cube, with the inner vertices displaced.
local lattice = {}

local ORDERS = { { 1, 2, 3 }, { 2, 3, 1 }, { 3, 1, 2 }, { 1, 3, 2 }, { 2, 1, 3 }, { 3, 2, 1 } }

local function each_place(counts, visit)
  for k = 0, counts[3] - 1 do
    for j = 0, counts[2] - 1 do
      for i = 0, counts[1] - 1 do visit { i, j, k } end
    end
  end
end

-- Writes an SU2 file whose sides are named like a box's, and returns its path.
function lattice.write(path, upper, cells)
  local points, elements, sides = {}, {}, {}
  each_place({ cells[1] + 1, cells[2] + 1, cells[3] + 1 }, function(place)
    local x, reach = {}, 0.15
    for k = 1, 3 do reach = place[k] % cells[k] == 0 and 0 or reach end
    for k = 1, 3 do
      local shift = reach * math.sin(12.9898 * (3 * #points + k) ^ 2)
      x[k] = upper[k] * (place[k] + shift) / cells[k]
    end
    points[#points + 1] = ("%.17g %.17g %.17g"):format(table.unpack(x))
  end)
  local function add_face(side, ...)
    sides[side] = sides[side] or {}
    table.insert(sides[side], ("5 %d %d %d"):format(...))
  end
  each_place(cells, function(cube)
    for _, order in ipairs(ORDERS) do -- a walk along the axes, from corner to opposite corner
      local at, walk = { table.unpack(cube) }, {}
      for n = 1, 4 do
        walk[n] = (at[3] * (cells[2] + 1) + at[2]) * (cells[1] + 1) + at[1]
        if order[n] then at[order[n]] = at[order[n]] + 1 end
      end
      elements[#elements + 1] = "10 " .. table.concat(walk, " ")
      local first, last = order[1], order[3]
      if cube[last] == 0 then add_face(2 * last - 1, table.unpack(walk, 1, 3)) end
      if at[first] == cells[first] then add_face(2 * first, table.unpack(walk, 2, 4)) end
    end
  end)
  local file <close> = assert(io.open(path, "w"))
  local function section(key, lines)
    file:write(key, "= ", #lines, "\n", table.concat(lines, "\n"), "\n")
  end
  file:write("NDIME= 3\n")
  section("NELEM", elements)
  section("NPOIN", points)
  file:write("NMARK= 6\n")
  for side, name in ipairs { "xmin", "xmax", "ymin", "ymax", "zmin", "zmax" } do
    section("MARKER_TAG= " .. name .. "\nMARKER_ELEMS", sides[side])
  end
  return path
end

return lattice
