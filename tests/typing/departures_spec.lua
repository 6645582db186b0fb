local helper = require "tests.frontend.helper"
local lfs = require "lfs"
local p4spectec = require "p4spectec"
local paths = require "p4spectec.paths"

-- For each departure, a program that needs it.
local PROGRAMS = {
  FIXED_WIDTH_DIVISION = "action a(inout bit<8> x) { x = x / 2; }",
  GENERIC_BLOCKS = "control G<T>(in T t) { apply {} } control C() { G<bit>() g; apply {} }",
  TUPLE_FIELD_ASSIGNMENT = "action a(inout tuple<bit> t) { t[0] = 1; }",
  INTEGER_FOR_ENUM_KEY = [[match_kind { exact } enum bit E { a = 1 } action a() {}
    control C(in E e) { table t { key = { e : exact; } actions = { a; } entries = { 1 : a; } }
      apply {} }]],
  TERNARY_ON_SYMBOLS = [[match_kind { ternary }
    control C(in bool b) { table t { key = { b : ternary; } actions = {} } apply {} }]],
  ABSTRACT_METHOD_CAPTURE = [[extern A { A(); abstract bit f(); }
    control C(in bit v) { A() a = { bit f() { return v; } }; apply {} }]],
  LOCALS_HIDE_PARAMETERS = "control C(in bit p) { bit p; apply {} }",
  ACTION_DATA_AS_KNOWN = "extern void send(bit port); action a(bit data) { send(data); }",
  RUN_TIME_INT = "action a(inout bit<8> x) { x = (bit<8>) ((int) x + 1); }",
  BODY_HIDES_TYPE = "control C<T>(); control C() { apply {} }",
}

local function sorted_entries(folder)
  local entries = {}
  for name in lfs.dir(folder) do
    if name:find "^%d" then entries[#entries + 1] = folder .. "/" .. name end
  end
  table.sort(entries)
  return entries
end

---The chapters up to typing, with `$departs` answering as given.
local function spec_answering(answer)
  local folder <close> = helper.folder {}
  local files = {}
  for _, chapter in ipairs(sorted_entries(paths.spec)) do
    for _, file in ipairs(sorted_entries(chapter)) do
      if file:find "departures%.watsup$" then
        local stream <close> = assert(io.open(file))
        local text = stream:read("a"):gsub("(def %$departs%(departure%)).*", "%1 = " .. answer)
        file = folder.write("departures.watsup", text)
      end
      files[#files + 1] = file
    end
    if chapter:find "typing$" then break end
  end
  return assert(p4spectec.load(files, { det = true }))
end

describe("a departure from the standard", function()
  local lenient, strict
  setup(function()
    lenient, strict = spec_answering "true", spec_answering "false"
  end)

  for name, source in pairs(PROGRAMS) do
    it("is decided in one place: " .. name, function()
      local folder <close> = helper.folder { ["main.p4"] = source }
      local program, failure = p4spectec.check(folder.path .. "/main.p4", { spec = lenient })
      assert.is_truthy(program, tostring(failure))
      program, failure = p4spectec.check(folder.path .. "/main.p4", { spec = strict })
      assert.is_nil(program)
      assert.are.equal("failure", failure.kind)
    end)
  end
end)
