-- How the tests of P4 lie in folders: what to expect of each program, and which program an STF file
-- is for. It knows the layouts of p4c and of P4Testgen.

local binding = require "p4spectec.p4.binding"
local location = require "p4spectec.base.location"
local packet_tests = require "p4spectec.p4.packet_tests"

---@type p4spectec.Suite
local suite = {
  extensions = { "p4" },
  script = "stf",
  excuser = require "p4spectec.p4.fragments",
  group = packet_tests.group,
  complete = packet_tests.complete,
  fault_in = packet_tests.fault_in,
  start = packet_tests.start,
}

local VALID, INVALID = "p4_16_samples", "p4_16_errors"
local OF_FRAGMENTS = { include = true, p4include = true }

-- Where a checkout of p4c keeps the headers that its tests include.
local P4C_HEADERS =
  { "p4include", "p4include/bmv2", "backends/ebpf/p4include", "backends/ubpf/p4include" }

---Beside its two suites, p4c's testdata has P4-14, the compiler's outputs and tests of back ends.
function suite.passes_over(prefix, name)
  local is_p4c_name = name:find "^p4_1[46]_" or name:find "^p4tc_" or name:find "^v1_1_"
  if is_p4c_name and name ~= VALID and name ~= INVALID and location.is_folder(prefix .. VALID) then
    return "this folder of p4c is no suite of P4-16"
  end
  return OF_FRAGMENTS[name]
end

---The suite of p4c that a file is in, and the folder that holds that suite.
local function suite_of(path)
  local folder, name = location.resolved(path):match "^(.*)/[^/]*$", nil
  while folder and name ~= VALID and name ~= INVALID do
    folder, name = folder:match "^(.*)/([^/]*)$"
  end
  return name, folder
end

---@param headers table<string, string[]> the include path of each checkout so far
local function options_for(program, headers)
  local _, testdata = suite_of(program)
  local checkout = testdata and testdata:match "^(.*)/testdata$"
  if not checkout then return nil end
  if not headers[checkout] then
    headers[checkout] = {}
    for _, name in ipairs(P4C_HEADERS) do
      local folder = checkout .. "/" .. name
      if location.is_folder(folder) then table.insert(headers[checkout], folder) end
    end
  end
  return { include = { table.unpack(headers[checkout]) } }
end

local function valid_programs_by_name(files)
  local named = {}
  for _, file in ipairs(files) do
    if file.kind == "program" and suite_of(file.path) ~= INVALID then
      local name = location.stem(location.base_name(file.path))
      named[name] = named[name] or {}
      table.insert(named[name], file.path)
    end
  end
  return named
end

---P4Testgen names its tests NAME_1.stf and so on, and writes them to a folder of their own.
---@return string? program
---@return string? reason why there is none
local function program_of_generated(stf, named)
  local stem = location.stem(stf):match "^(.*)_%d+$"
  local beside = stem and location.sibling(stem .. ".stf", "p4")
  if beside then return beside end
  local candidates = stem and named[location.base_name(stem)] or {}
  if #candidates == 1 then return candidates[1] end
  if #candidates == 0 then return nil, "it has no program" end
  return nil, "its program could be " .. table.concat(candidates, " or ")
end

local function packet_test(stf, named)
  local test = { name = stf, stf = stf, expect = "pass", program = location.sibling(stf, "p4") }
  if not test.program then
    test.program, test.skip = program_of_generated(stf, named)
    test.generated = test.program and true
  end
  if test.program and suite_of(test.program) == INVALID then
    test.skip = "its program must be rejected"
  end
  return test
end

function suite.beside(folder, text)
  return text:find '#%s*include%s*"' and { include = { folder } } or nil
end

function suite.optional_folder(spec)
  return binding.of(spec).warnings_folder
end

function suite.tests(files)
  local tests, named, headers = {}, valid_programs_by_name(files), {}
  for index, file in ipairs(files) do
    local path = file.path
    local test = file.kind == "script" and packet_test(path, named)
      or { name = path, program = path, expect = suite_of(path) == INVALID and "fail" or "pass" }
    tests[index], test.options = test, test.program and options_for(test.program, headers)
  end
  return tests
end

return suite
