local frontend = require "p4spectec.p4.frontend"
local helper = require "tests.frontend.helper"
local limits = require "p4spectec.p4.limits"
local p4spectec = require "p4spectec"
local support = require "tests.support"
local syntax = require "p4spectec.p4.bundled.syntax"

local function check(text, options)
  local folder <close> = support.folder { ["main.p4"] = text }
  return p4spectec.check(folder.path .. "/main.p4", options)
end

describe("the syntax binding", function()
  local spec = assert(p4spectec.load "spec/1-syntax")

  local function values(parsed)
    local found = {}
    for _, unit in ipairs(parsed.units) do
      for _, declaration in ipairs(unit.declarations) do
        found[#found + 1] = assert(syntax.declaration(spec, declaration, unit.base))
      end
    end
    return found
  end

  it("gives every form of the grammar a value", function()
    local declarations = values(frontend.parse("tests/frontend/every_form.p4", {}))
    assert.equal(19, #declarations)
    assert.equal("_ CONTROL _ _ ( _ ) _ { _ APPLY _ }", declarations[17]:shape())
  end)

  it("gives values that print as P4", function()
    for _, text in ipairs {
      "f<bit<8>, _>(a.b[3:0], n = 8w5)",
      '(bit<4>)(-x + (c ? "s" : error.E))',
    } do
      assert.equal(text, values(helper.parse("const bit c = " .. text .. ";"))[1][4]:print())
    end
  end)

  it("reads sizes after a name as C does", function()
    local after, before =
      table.unpack(values(helper.parse "const bit a[2][3] = 0; const bit[3][2] a = 0;"))
    assert.equal(before, after)
  end)

  it("gives each value its place", function()
    local parsed = assert(helper.parse "\nconst bit c =\n  1 + x;")
    assert.equal("main.p4:3:7", helper.place(parsed:place(values(parsed)[1][4][3]:position())))
  end)
end)

describe("p4spectec.check", function()
  it("gives a rejection as data", function()
    local program, failure = check "const bit<8> a = 1;\nconst bool b = a;"
    assert.is_nil(program)
    assert.same({ "failure", 2 }, { failure.kind, failure.line })
    assert.equal("Program_ok", failure.derivation[1].name)
    assert.matches("main.p4:2:%d+: error: .*`bool`.*\nconst bool b = a;\n +%^$", tostring(failure))
  end)

  it("finds each program's own line, though their declarations are equal", function()
    for blank_lines = 0, 2 do
      local _, failure = check(("\n"):rep(blank_lines) .. "void f() { bit x = true; }")
      assert.equal(blank_lines + 1, failure.line)
    end
  end)

  it("calls a variable that hides another by its own name", function()
    local _, failure = check "void f() { bit x; { bit x; x.push_front(1); } }"
    assert.matches("`x`", failure.message)
  end)

  it("quotes the failed premise when the rules have no words for it", function()
    local folder <close> = support.folder {
      ["rules.watsup"] = [[
relation Program_ok: |- p4program : nat
  hint(input %0)

rule Program_ok/short: |- declaration* : 0
  -- if $(|declaration*| < 2)
]],
    }
    local options = { spec = { "spec/1-syntax", folder.path } }
    assert.truthy(check("struct A {}", options))
    local _, failure = check("struct A {} struct B {}", options)
    assert.equal("Program_ok/short", failure.rule)
    assert.matches("< 2.* does not hold", failure.message)
  end)

  it("accepts deep nesting up to the limit, and names the limit past it", function()
    local function chain(length)
      return "void f(in bool b) { " .. ("if (b) { } else "):rep(length) .. "; }"
    end
    assert.truthy(check(chain(2000)))
    local _, failure = check(chain(limits.nesting))
    assert.equal("error", failure.kind)
    assert.matches("limit of " .. limits.nesting, failure.message)
  end)

  it("raises on a misspelt option", function()
    assert.error_matches(function()
      check("", { includes = {} })
    end, "no field `includes`")
  end)
end)
