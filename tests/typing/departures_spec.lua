local cases = require "tests.typing.cases"
local departing = require "tests.typing.departing"
local p4spectec = require "p4spectec"
local paths = require "p4spectec.base.paths"

local function assert_accepted(program, failure)
  assert.is_truthy(program, tostring(failure))
end

local function assert_rejected(message, program, failure)
  assert.is_nil(program)
  assert.equal("failure", failure.kind, tostring(failure))
  assert.is_truthy(failure.message:find(message, 1, true), failure.message)
  return failure
end

describe("the list of departures", function()
  it("has tests for each", function()
    local tested = { accepts = departing.allowances, rejects = departing.restrictions }
    for _, departure in ipairs(p4spectec.departures()) do
      assert.is_truthy(departure.effect == "runs" or tested[departure.effect][departure.name])
    end
  end)

  it("is the table in the document's appendix", function()
    local file <close> = assert(io.open(paths.spec .. "/document/c-p4c.adoc"))
    local rows = {}
    for name, mark, description in file:read("a"):gmatch "\n`([%w-]+)`( ?%*?):: ([^\n]*)" do
      rows[#rows + 1] = { name, mark ~= "", (description:gsub("%+`", "`"):gsub("`%+", "`")) }
    end
    local expected = {}
    for i, departure in ipairs(p4spectec.departures()) do
      local pass = departure.pass and (" (%s)"):format(departure.pass) or ""
      expected[i] = { departure.name, departure.default, departure.description .. pass }
    end
    assert.same(expected, rows)
  end)
end)

for name, sources in pairs(departing.allowances) do
  describe("the allowance " .. name, function()
    for i, source in ipairs(sources) do
      it("is all that program " .. i .. " needs, as its rejection says", function()
        local failure = assert_rejected(
          "--departure " .. name,
          cases.check(source, { departures = { "no-" .. name }, instantiate = true })
        )
        assert.same({ name }, failure.departures)
        assert_accepted(cases.check(source, { departures = { name }, instantiate = true }))
        assert_accepted(cases.check(source, { p4c = true }))
      end)
    end
  end)
end

for name, rows in pairs(departing.restrictions) do
  local check = rows.bare and cases.check_bare or cases.check
  local on = { departures = { name, table.unpack(rows.with or {}) } }

  describe("the restriction " .. name, function()
    for i, row in ipairs(rows) do
      it("rejects program " .. i, function()
        assert_accepted(check(row[1], { departures = rows.with }))
        local failure = assert_rejected(row[2], check(row[1], on))
        assert.same({ "no-" .. name }, failure.departures)
        assert_rejected(row[2], check(row[1], { p4c = true, target = rows.target }))
      end)
    end
    for i, source in ipairs(rows.spared or {}) do
      it("spares program " .. i, function()
        assert_accepted(check(source, on))
      end)
    end
  end)
end

describe("even under p4c's departures", function()
  for source, message in pairs {
    ["action a(inout bit<8> x) { x = x / -1; }"] = "the divisor must be positive",
    ["action a(inout bit<8> x) { x = x / 256; }"] = "the divisor must be positive",
    ["action a(inout int<8> x) { x = x / 2; }"] = "`/` is not defined on `int<8>`",
    ["match_kind { fuzzy, fuzzy }"] = "the name `fuzzy` occurs twice",
    ["match_kind { fuzzy } match_kind { fuzzy }"] = "`fuzzy` is already declared",
    ["control C<x>(in bit x) { apply {} }"] = "both a type parameter and a parameter",
    ["extern E { E(bit a); E(bool a); }"] = "with parameters of the same names",
    ["void f(in bit a) {} extern void f(in bit a);"] = "with parameters of the same names",
    ["type bit T; action a(in T t) { bool b = t == 1; }"] = "does not match",
    ["parser P(in error e) { state start { transition select(e) {} } }"] = "cannot match",
    ["extern E<T> { E(); } E() e;"] = "cannot be inferred",
    ["package P(); parser P() { state start {} }"] = "`P` is already declared",
    ["void f(in bit x) {} void f(in bit x) {} void g() { f(1); }"] = "not exactly one `f`",
    ["type bit<8> T; action a(inout T t, in bit<8> b) { t = b; }"] = "has type `bit<8>`, not `T`",
    ["type int<8> T; action a(inout bit<8> b, in T t) { b = b << t; }"] = "is neither unsigned",
    ["extern U {} extern U make(in bit b); action a(in bit b) { make(b); }"] = "be compile-time",
    ["extern bit pick(); extern E { E(bit b); } control C() { E(pick()) e; apply {} }"] = "known",
    ["control C(in bit t) { table t { key = { t : lpm; } actions = {} } apply {} }"] = "not a val",
    ["control C()(@optional bit b) { apply {} }"] = "cannot be optional",
    ["extern A { A(); abstract void f(out bit r); } A() a = { void f() {} };"] = "the signature",
    ["control P(in bit a); package T(P p); control C() { apply {} } T(C()) main;"] = "does not fit",
    [departing.used(departing.with_entries("exact", "1 &&& 3;"), "t.apply();")] = "is not allowed",
  } do
    it("the rules reject " .. source, function()
      assert.is_nil(assert_rejected(message, cases.check(source, { p4c = true })).departures)
    end)
  end
end)

describe("choosing departures", function()
  local DIVIDES = "action a(inout bit<8> x) { x = x / 2; }"

  it("gives each check of one loaded spec its own choice", function()
    for _ = 1, 2 do
      assert_accepted(cases.check(DIVIDES, { p4c = true }))
      assert_rejected("`/` is not defined", cases.check(DIVIDES))
    end
  end)

  it("lets the last word decide, also against p4c", function()
    local off = { "fixed-width-division", "no-fixed-width-division" }
    assert_rejected("`/` is not defined", cases.check(DIVIDES, { p4c = true, departures = off }))
  end)

  it("names all the departures that a program needs, and no others", function()
    local failure = assert_rejected(
      "--departure fixed-width-division --departure string-typedef, or with --p4c",
      cases.check(DIVIDES .. "typedef string S;")
    )
    assert.same({ "fixed-width-division", "string-typedef" }, failure.departures)
  end)

  it("does not offer --p4c where p4c rejects the program too", function()
    local _, failure = cases.check(departing.used("", "x = x / 3;"))
    assert.matches("%-%-departure fixed%-width%-division$", failure.message)
  end)

  it("offers nothing for a program with another fault", function()
    local _, failure = cases.check(DIVIDES .. "const bool b = 1;")
    assert.equal("`/` is not defined on `bit<8>`", failure.message)
  end)

  it("keeps a type variable from being a key, though its values may be compared", function()
    local source = "control C<T>(in T a) { table t { key = { a : exact; } actions = {} } apply {} }"
    local options = { departures = { "generic-blocks", "generic-equality" } }
    assert_rejected("exact", cases.check(source, options))
  end)

  it("names a check of p4c, though the program has another fault", function()
    local _, failure = cases.check("const int i = 1 << 3000; const bool b = 1;", { p4c = true })
    assert.matches("; %-%-departure no%-shift%-limit turns this check off$", failure.message)
  end)

  it("raises on a name that is none", function()
    assert.error_matches(function()
      cases.check("", { departures = { "division" } })
    end, "no departure 'division'")
    assert.error_matches(function()
      cases.check("", { departures = { ["string-typedef"] = true } })
    end, "must be a list of strings")
  end)
end)

describe("a target", function()
  it("makes only the checks of its back end", function()
    local divides = departing.used("", "x = x / 3;")
    assert_rejected("powers of two", cases.check(divides, { target = "bmv2" }))
    assert_accepted(cases.check(divides, { target = "ebpf" }))
    local selects = departing.selecting("", "x")
    assert_rejected("no-literal-select-cases", cases.check(selects, { target = "tofino" }))
    assert_accepted(cases.check(selects, { p4c = true }))
  end)

  it("defines its macros, unless the caller does", function()
    local source = "const bool ok = static_assert(__TARGET_TOFINO__ == %d);"
    assert_accepted(cases.check(source:format(2), { target = "tofino2" }))
    for _, define in ipairs { { "__TARGET_TOFINO__=3" }, { __TARGET_TOFINO__ = 3 } } do
      assert_accepted(cases.check(source:format(3), { target = "tofino", define = define }))
    end
    assert_rejected("is not declared", cases.check(source:format(1), { target = "bmv2" }))
  end)

  it("is one of the compilers that the rules name", function()
    local named = { p4spectec.load():call("compilers"):unpack() }
    assert.same({ "p4test", table.unpack(require("p4spectec.p4.departures").TARGETS) }, named)
    assert.error_matches(function()
      cases.check("", { target = "p4test" })
    end, "no target 'p4test'")
  end)
end)
