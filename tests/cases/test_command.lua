-- What the command does before any subcommand runs.
local t = require "harness"

t.test("help and the man page list every command", function()
  local help, manual = t.panta { "--help" }:expect(0).stdout, t.read(t.source .. "/docs/panta.1")
  for _, name in ipairs { "run", "check", "converge", "mesh", "plugins", "new-plugin" } do
    t.contains(help, "  panta " .. name .. " ")
    t.contains(t.panta { name, "--help" }:expect(0).stdout, "Usage: panta " .. name)
  end
  for word in help:gmatch("%-*%l[%l-]*") do
    if word:find("^%-%-") then t.contains(manual, (word:gsub("%-", "\\-"))) end
  end
  t.matches(t.panta { "--version" }:expect(0).stdout, "^panta %d+%.%d+%.%d+\n$")
end)

t.test("a wrong command is bad input, with a hint", function()
  t.panta {}:expect(2, "Usage")
  t.panta { "rnu" }:expect(2, "'run'")
  t.panta { "sod.lua" }:expect(2, "panta run sod.lua")
end)

t.test("output that cannot be written gives status 4", function()
  t.shell(t.quote(t.command) .. " plugins >/dev/full"):expect(4, "standard output")
end)

t.finish()
