local helper = require "tests.frontend.helper"
local limits = require "p4spectec.p4.limits"
local support = require "tests.support"

local PRELUDE = "struct T {} extern E<X> { E(); }\n"

local function last_declaration(text)
  local units = assert(helper.parse(text)).units
  local declarations = units[#units].declarations
  return declarations[#declarations]
end

local function expression(text)
  return last_declaration(PRELUDE .. "const T c = " .. text .. ";").initializer
end

local function statements(text)
  return last_declaration(PRELUDE .. "void f() {" .. text .. "}").body.statements
end

---The structure of an expression, in prefix form.
local function outline(node)
  if node.text or node.kind == "integer" then return node.text or tostring(node.value) end
  local parts = { node.operator or node.kind }
  for key in ("type base condition yes no left right operand member low width"):gmatch "%S+" do
    parts[#parts + 1] = node[key] and outline(node[key]) or nil
  end
  return "(" .. table.concat(parts, " ") .. ")"
end

local function refusal(files)
  local parsed, problem = helper.parse(files)
  assert.is_nil(parsed)
  return ("%s %s %s"):format(problem.kind, helper.place(problem), problem.message)
end

describe("an expression", function()
  for text, expected in pairs {
    ["a - b - c * d"] = "(- (- a b) (* c d))",
    ["a & b == c"] = "(== (& a b) c)",
    ["a || b && c | d ^ e << f ++ g"] = "(|| a (&& b (| c (^ d (<< e (++ f g))))))",
    ["a |+| b | c"] = "(| (|+| a b) c)",
    ["a ? b : c ? d : e"] = "(ternary a b (ternary c d e))",
    ["(T) -a.b"] = "(cast T (- (member a b)))",
    ["(t) -a"] = "(- t a)",
    ["(T.a)"] = "(typeMember T a)",
    ["f<T>(a)"] = "(call f)",
    ["f<t>(a)"] = "(> (< f t) a)",
    ["f < T.a"] = "(< f (typeMember T a))",
    ["f<E<bit<8>>>()"] = "(call f)",
    ["E<T>()"] = "(constructorCall (specializedType))",
    ["a[b+:c]"] = "(plusSlice a b c)",
    ["key.type.apply"] = "(member (member key type) apply)",
    ["{ a = 1, ... }"] = "(struct)",
    ["{ a == 1, ... }"] = "(tuple)",
  } do
    it(text, function()
      assert.equal(expected, outline(expression(text)))
    end)
  end

  for text, expected in pairs {
    ["1_000"] = { nil, false, 1000 },
    ["8w0xF_f"] = { 8, false, 255 },
    ["4s0b101"] = { 4, true, 5 },
    ["0o17"] = { nil, false, 15 },
    ["017"] = { nil, false, 17 },
    ["0D9"] = { nil, false, 9 },
    ["18446744073709551616"] = { nil, false, "18446744073709551616" },
    ["0b1" .. ("0"):rep(71)] = { nil, false, "0x8" .. ("0"):rep(17) },
    ["0o4" .. ("0"):rep(23)] = { nil, false, "0x8" .. ("0"):rep(17) },
  } do
    it(text, function()
      local literal = expression(text)
      assert.same(expected, { literal.width, literal.signed, literal.value })
    end)
  end
end)

describe("a type's name", function()
  it("is hidden by a variable, until its block ends", function()
    local inner, after = table.unpack(statements "{ T T; x = (T) - 1; } x = (T) - 1;")
    assert.equal("binary", inner.statements[2].value.kind)
    assert.equal("cast", after.value.kind)
  end)

  it("is found behind it with a dot", function()
    assert.equal("topLevelName", statements("bit T; .T x;")[2].type.kind)
  end)

  it("may be a type parameter, inside its declaration only", function()
    assert.equal("U", last_declaration("U f<U>(in U u) { U v; }").body.statements[1].type.text)
    assert.matches("`U`, which is not a declared type", refusal "extern U f<U>(); const U u = 1;")
  end)
end)

describe("an annotation", function()
  local function annotation(text)
    return last_declaration(text .. "\nstruct S {}").annotations[1]
  end

  it("has expressions where it can, and tokens where not", function()
    assert.equal("x", annotation('@name("x")').arguments[1].text)
    assert.same({ "if", "(", '")"', ")", "&&&" }, annotation('@any(if (")") &&&)').tokens)
    assert.equal("k", annotation("@pairs[k = 1,]").fields[1].name.text)
  end)

  it("may be a pragma, which ends with its line", function()
    assert.equal("x", annotation('@pragma name "x"').arguments[1].text)
    assert.same({ "a", "=", "1" }, annotation("@pragma info a=1 // remark").tokens)
  end)
end)

describe("a syntax error", function()
  for text, expected in pairs {
    ["const bit x = 1\nconst bit y = 2;"] = "failure main.p4:1:16 syntax error: a `;` is missing",
    ["const bit x = 1 + ;"] = "1:19 syntax error: expected an expression, found `;`",
    ["void f() { if x; }"] = "1:15 syntax error: expected `(`, found `x`",
    ["void f() { 5; }"] = "expected a statement or `}`, found `5`",
    ["void f() { ip_t x; }"] = "(`ip_t` is not a declared type)",
    ["struct S { bit x; "] = "1:17 syntax error: expected a type or `}`, found the end of the file",
    ["const bit x = 8w0b12;"] = "found the malformed number `8w0b12`",
    ['const string s = "open;'] = "1:18 syntax error: this string has no closing quote",
    ["\27[0m"] = "found the character U+001B",
    ["const bit\u{A0}x = 1;"] = "found the character U+00A0",
    ["parser p() { state start { exit; } }"] = "expected a parser statement, `transition` or `}`",
  } do
    it(expected, function()
      assert.matches(expected, refusal(text), 1, true)
    end)
  end
end)

describe("a position", function()
  local function place(files)
    return helper.place(select(2, helper.parse(files)))
  end

  it("survives includes", function()
    assert.equal("h:2:2", place { ["main.p4"] = '\n\n\n#include "h"', h = "\n )" })
    assert.equal("main.p4:2:2", place { ["main.p4"] = '#include "h"\n )', h = "\n\n\n// end" })
  end)

  it("in a macro's body is that of the use, and in an argument its own", function()
    assert.equal("main.p4:2:15", place "#define BAD 1 1\nconst bit x = BAD;")
    assert.equal("main.p4:3:5", place "#define I(x) x\nconst bit x = I(\n  1 1);")
    assert.equal("main.p4:2:20", place "#define LONG 1\nconst bit x = LONG 1;")
  end)

  it("survives continued lines, and follows #line", function()
    assert.equal("main.p4:3:3", place "#define A \\\n 1\n  )")
    assert.equal("other.p4:71:1", place '#line 70 "other.p4"\n\n)')
  end)
end)

describe("a header", function()
  local function with_header(header, before)
    local main = (before or "") .. '\n#include "h"\n'
    local units = assert(helper.parse { ["main.p4"] = main, h = header }).units
    return units[#units]
  end

  it("is parsed once for all programs", function()
    assert.equal(with_header "struct Once {}", with_header("struct Once {}", "struct Other {}"))
  end)

  it("is parsed again if a macro or a type that it uses differs", function()
    local header = "const bit c = (A) - 1;"
    assert.equal("binary", with_header(header).declarations[1].initializer.kind)
    assert.equal("cast", with_header(header, "struct A {}").declarations[1].initializer.kind)
    assert.equal(5, with_header(header, "#define A 5").declarations[1].initializer.left.value)
  end)

  it("is read again when it changes", function()
    local folder <close> = support.folder { ["main.p4"] = '#include "h"' }
    for _, name in ipairs { "A", "B" } do
      folder.write("h", "struct " .. name .. " {}")
      local parsed = require("p4spectec.p4.frontend").parse(folder.path .. "/main.p4", {})
      assert.equal(name, parsed.units[1].declarations[1].name.text)
    end
  end)

  it("may hold part of a declaration", function()
    local files = { ["main.p4"] = 'struct A {} struct S {\n#include "h"\n}', h = "A a; A b;" }
    assert.equal(2, #last_declaration(files).fields)
  end)
end)

describe("large input", function()
  it("has 1,000 nested parentheses or casts", function()
    assert.equal(1, expression(("("):rep(1000) .. "1" .. (")"):rep(1000)).value)
    assert.equal("cast", expression(("((T)"):rep(1000) .. "1" .. (")"):rep(1000)).kind)
  end)

  it("has a chain of 2,000 else-ifs", function()
    assert.equal(1, #statements(("if (a) { b = 1; } else "):rep(2000) .. "exit;"))
  end)

  it("has more statements than LPeg holds captures", function()
    assert.equal(40000, #statements(("a = 1;"):rep(40000)))
  end)

  it("takes no exponential time on types that start expressions", function()
    local nested = ("(E<bit<("):rep(50) .. "1" .. (")>>())"):rep(50)
    assert.equal("constructorCall", expression(nested).kind)
  end)

  it("takes no exponential time to fail", function()
    local deep = "if (a) { f({ (b < (" .. ("g({ k = (T)("):rep(60) .. "1 1"
    assert.matches("found `1`", refusal(PRELUDE .. "void f() {" .. ("{ if (a) "):rep(60) .. deep))
  end)

  it("is refused past the limit on nesting", function()
    local text = "const bit x = " .. ("("):rep(200000)
    assert.matches("^error main.p4:1:1 .* limit of " .. limits.nesting, refusal(text))
  end)
end)
