-- The inputs of the benchmark. Each workload writes its files, and gives a command line.

local pipeline = require "tests.bench.pipeline"

local function repeated(count, template)
  local lines = {}
  for index = 1, count do
    lines[index] = template:gsub("#", index)
  end
  return table.concat(lines, "\n")
end

local function many_declarations(count)
  return table.concat({
    "#include <core.p4>",
    repeated(count, "struct s# { bit<12> x; int<8> y; }"),
    repeated(count, "bit<12> f#(in s# s) { return s.y < 0 ? s.x |+| (bit<12>) # : s.x >> 1; }"),
    "control c(inout bit<12> x) { apply {",
    repeated(count, "  x = f#({ x = x, y = -1 });"),
    "} }",
  }, "\n")
end

local function traffic(hosts, packets)
  local lines = {}
  for host = 1, hosts do
    lines[host] = ("add hosts destination:%d send(port:%d)"):format(host, host % 8)
  end
  for index = 1, packets do
    local host = index * 7919 % hosts + 1
    local frame = ("%012x %012x 88b5 c0ffee"):format(host, index)
    table.insert(lines, ("packet 0 %s\nexpect %d %s $"):format(frame, host % 8, frame))
  end
  return table.concat(lines, "\n")
end

local function check(name, text, copies)
  return {
    name = name,
    arguments = function(folder)
      return "check" .. (" " .. folder.write("program.p4", text)):rep(copies or 1)
    end,
  }
end

local function sim(name, hosts, packets)
  return {
    name = name,
    arguments = function(folder)
      return "sim examples/forward.p4 " .. folder.write("test.stf", traffic(hosts, packets))
    end,
  }
end

local function sim_pipeline(name, commands, count)
  return {
    name = name,
    arguments = function(folder)
      local program = folder.write("program.p4", pipeline.program)
      return ("sim %s %s"):format(program, folder.write("test.stf", commands(count)))
    end,
  }
end

local example <close> = assert(io.open "examples/forward.p4")

return {
  check("check one line", "const bit<8> x = 1;"),
  check("check a V1Model program 500 times", example:read "a", 500),
  check("check 2,000 functions", many_declarations(2000)),
  sim("10,000 packets, 16 entries", 16, 10000),
  sim("10,000 packets, 10,000 entries", 10000, 10000),
  sim_pipeline("10,000 packets, 30 tables", pipeline.traffic, 10000),
  sim_pipeline("50,000 routes", pipeline.routes, 50000),
}
