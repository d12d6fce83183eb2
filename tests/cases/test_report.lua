-- report.html as a browser shows it, and panta converge.
local t = require "harness"

local wave = [[
local n = param("n", 8)
local function state(x, y, _, time)
  return { rho = 2 + math.sin(2 * math.pi * (x + y - 1.5 * time)), p = 1, velocity = { 1, 0.5 } }
end
return {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { n, n } },
    periodic = { "x", "y" } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = state,
  exact = param("exact", 1) == 1 and state or nil,
  scheme = { limiter = "none" },
  time = { stop = param("stop", 0.1) },
  output = { every = param("every"),
    probes = { ["</svg><script>document.body.remove()</script>&amp;"] = { 0.5, 0.5 } },
    lines = { cut = { from = { 0, 0 }, to = { 1, 0 }, points = 50 } } },
}
]]

t.test("the report needs no network, and a browser shows its images and names", function()
  t.run(wave, { every = 0.025, stop = 0.05 }, { out = "a" }):expect(0)
  local run = t.run(wave, { every = 0.025 }, { out = "a", "--restart" }):expect(0)
  local page = run:read("report.html")
  for link in page:gmatch('href="(.-)"') do t.matches(link, "^data:image/") end
  for _, part in ipairs { "<script", "src=", "http", "url(" } do t.lacks(page, part) end
  for _, part in ipairs { "density", "Cuts", "Probes", "mass", "time step", "scheme.limiter" } do
    t.contains(page, part)
  end
  if t.shell("command -v chromium").status ~= 0 then t.skip("no chromium") end
  t.write("counted.html", page .. [[<script>
    let loaded = 0;
    for (const element of document.querySelectorAll("image")) {
      const image = new Image();
      image.onload = () => { document.title = ++loaded + " images"; };
      image.src = element.href.baseVal;
    }
    const slider = document.querySelector("input");
    slider.value = 1;
    slider.dispatchEvent(new Event("input"));
    document.body.append("showing " + [...document.querySelectorAll("span[data-frame]")]
      .filter(label => label.checkVisibility()).map(label => label.textContent) + ".");
    </script>]])
  local shown = t.shell("chromium --headless --no-sandbox --disable-gpu --user-data-dir=profile "
    .. "--disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' "
    .. "--dump-dom counted.html"):expect(0).stdout
  t.contains(shown, ("<title>%d images<"):format(select(2, page:gsub("<image", ""))))
  t.contains(shown, "showing t = 0.025 (frame 1).", "a frame from before the restart")
  t.contains(shown, "&lt;/svg&gt;&lt;script&gt;document.body.remove()&lt;/script&gt;&amp;amp;")
end)

t.test("the report opens with a force's mean and frequency; a spike flattens no plot", function()
  local page = t.run([[return {
    mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 2, 2 } } },
    material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e9 }, initial = { rho = 1, p = 0 },
    boundary = { ymin = "slip", default = { "pressure", p = function(_, _, _, time)
      return 5 + math.sin(2 * math.pi * 3.3 * time) + 1000 * math.exp(-(time / 0.02) ^ 2)
    end } },
    time = { stop = 2, max_dt = 0.004 }, output = { forces = { "ymin" }, fields = {} },
  }]]):expect(0):read("report.html")
  local figures = {}
  for cell in page:match("ymin%.fy(<td>[^\n]*)"):gmatch("<td>([^<]*)") do
    figures[#figures + 1] = tonumber(cell)
  end
  t.near(figures[2], -5, 0.002, "the mean over whole periods")
  t.near(figures[3], math.sqrt(0.5), 0.002)
  t.near(figures[6], 3.3, 0.002)
  t.at_most(page:find("ymin.fy", 1, true), page:find("<figure>", 1, true))
  t.matches(page, "off the scale at the start: %-%d%d%d")
  t.contains(page, "ymin (slip)")
end)

t.test("converge finds the second order of an advected wave", function()
  local study = t.panta { "converge", t.case(wave), "n=8,16,32", "--threads", 1 }:expect(0)
  local rows = t.csv("case.out/converge.csv")
  local errors = t.json(t.read("case.out/n=32/summary.json")).errors
  t.equal(rows["rho.l2.error"][3], errors.rho.l2)
  t.near(rows["rho.l2.order"][3], math.log(rows["rho.l2.error"][2] / errors.rho.l2, 2), 1e-12)
  t.at_least(rows["rho.l2.order"][3], 1.8)
  t.contains(study.stdout, ("%.4e"):format(errors.rho.l2))
  t.contains(t.read("case.out/converge.html"), "l2 errors")
end)

t.test("converge refuses a bad list before any run", function()
  for arguments, message in pairs {
    [{ "n=8" }] = "two or more values",
    [{ "n=8,x" }] = "'x' is not a number",
    [{ "n=8,8" }] = "comes twice",
    [{ "n=8,0" }] = "with n=0",
    [{ "n=4,8", "exact=0,1" }] = "only one parameter",
    [{ "n=4,8", "exact=0" }] = "no errors to measure",
  } do
    t.panta { "converge", t.case(wave), table.unpack(arguments) }:expect(2, message)
    t.ok(not t.exists("case.out"))
  end
end)

t.finish()
