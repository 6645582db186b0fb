local failure = require "p4spectec.base.failure"
local helper = require "tests.frontend.helper"
local preprocess = require "p4spectec.p4.preprocessor"
local source = require "p4spectec.base.source"
local support = require "tests.support"

local function run(files, options)
  files = type(files) == "string" and { ["main.p4"] = files } or files
  local folder <close> = support.folder(files)
  options = options or {}
  for i, name in ipairs(options.include or {}) do
    options.include[i] = folder.path .. "/" .. name
  end
  return failure.catch(preprocess, assert(source.read(folder.path .. "/main.p4")), options)
end

local function output(files, options)
  local texts = {}
  for i, chunk in ipairs(assert(run(files, options))) do
    texts[i] = chunk:text()
  end
  return (table.concat(texts):gsub("%s+", " "):gsub("^ ", ""):gsub(" $", ""))
end

local function refusal(files)
  local chunks, problem = run(files)
  assert.is_nil(chunks)
  return ("%s %s %s"):format(problem.kind, helper.place(problem), problem.message)
end

describe("macros", function()
  for _, case in ipairs {
    { "an object-like one", "#define N 8\nbit<N> x;", "bit< 8 > x;" },
    { "not in strings, comments or numbers", '#define N 8\n"N" /* N */ 8wN', '"N" /* N */ 8wN' },
    { "arguments over lines", "#define F(a, b) b a\nF((1, 2),\n  3) x", "3 ( 1 , 2 ) x" },
    { "a function-like one without arguments", "#define F(a) 1\nF + F (2)", "F + 1" },
    { "no parameters", "#define F() 1\nF()", "1" },
    { "recursion stops", "#define A B x\n#define B A y\nA", "A y x" },
    { "a frozen name stays frozen", "#define A A x\n#define I(v) v\nI(I(A))", "A x" },
    { "arguments that follow an expansion", "#define G F\n#define F(a) [a]\nG(1)", "[ 1 ]" },
    { "#", '#define S(a) #a\nS( x  +y "\\n")', [["x +y \"\\n\""]] },
    {
      "# after expansion",
      "#define N 4\n#define S(a) #a\n#define T(a) S(a)\nS(N) T(N)",
      '"N" "4"',
    },
    { "##", "#define C(a, b) a ## b\n#define xy 1\nC(x, y) C(, z) C(z,) C(8w, 5)", "1 z z 8w5" },
    {
      "## past an empty argument",
      "#define C(a, b, c) q a ## b ## c\nC(x, , z) C(, , z)",
      "q xz q z",
    },
    { "variadic", "#define V(f, ...) f(__VA_ARGS__)\nV(g) V(g, 1, 2)", "g ( ) g ( 1 , 2 )" },
    { "a named rest", "#define V(rest...) {rest}\nV(1, 2)", "{ 1 , 2 }" },
    { "GNU's comma", "#define V(a, ...) a, ## __VA_ARGS__\nV(1) V(2, 3)", "1 2 , 3" },
    { "__VA_OPT__", "#define V(...) 0 __VA_OPT__(+ __VA_ARGS__)\nV() V(1)", "0 0 + 1" },
    {
      "__VA_OPT__ with # and ##",
      "#define V(a, ...) #__VA_OPT__(a) a ## __VA_OPT__(y) __VA_OPT__() ## a\nV(x) V(x, 1)",
      '"" x x "x" xy x',
    },
    { "GNU's comma before an empty rest", "#define V(a, ...) a, ## __VA_ARGS__\nV(1,)", "1 ," },
    { "a ## that cannot join", "#define C(a, b) a ## b\n#define L 4\nC(=, L) C(L, +)", "= 4 4 +" },
    { "a comment before the `(`", "#define F(a) a\nF /* c */ (1) F(2 // d\n)", "F /* c */ (1) 2" },
    { "an open quote", "#if 0\nit's /*\n#endif\n#define A 1\n'A A\nA", "'A A 1" },
    { "no directive after a comment", "#if 0\n/* c */ #else\na\n#endif\nb", "b" },
    {
      "push_macro and pop_macro",
      '#pragma push_macro("A")\n#define A 1\n#pragma push_macro("A")\n#undef A\nA\n'
        .. '#pragma pop_macro("A")\nA _Pragma("pop_macro(\\"A\\")") A',
      "A 1 A",
    },
    { "continued lines", "#define L 1 \\\n + 2\nL\nab\\\ncd", "1 + 2 abcd" },
    { "a comment over lines in a definition", "#define L 1 /*\n*/ 2\nL", "1 2" },
    {
      "conditionals among arguments",
      "#define F(a, b) b a\nF(1,\n#if F(0, 1 *)\n2)\n#else\n3\n#endif\n) F(4, 5)",
      "3 1 5 4",
    },
    { "a definition among arguments", "#define S(a) #a a\nS(x\n#define y 1\ny) y", '"x y" x 1 1' },
    { "#undef", "#define A 1\n#undef A\nA", "A" },
    { "__LINE__", "\n\n__LINE__\n#line 40\n__LINE__", "3 40" },
    { "unknown directives are skipped", "# a remark, isn't it\n#pragma x\n#\na", "a" },
    { "no directive in a comment", "/*\n#error no\n*/ a", "/* #error no */ a" },
  } do
    it(case[1], function()
      assert.equal(case[3]:gsub(" ", ""), (output(case[2]):gsub(" ", "")))
    end)
  end

  it("keep P4's long operators whole, and other tokens apart", function()
    assert.equal("a |+| b &&& {#}", output "#define F(x, y) x |+| y &&& {#}\nF(a, b)")
    assert.equal("- - 1", output "#define M -\n-M 1")
    assert.equal("|+| + + a b / / ..", output "#define I(x) x\n|I(+)| +I()+ I(a)I(b) I(/)/ I(..)")
    assert.equal('"a +b"', output "#define S(x) #x\n#define X(x) S(x)\n#define E\nX(a E+b)")
  end)

  it("come from the options", function()
    local options = { define = { "F(x)=x x", A = true, B = 7, C = "c" }, undefine = { "C" } }
    assert.equal("1 7 C 2 2", output("A B C F(2)", options))
  end)
end)

describe("conditions", function()
  for condition, holds in pairs {
    ["1 + 2 * 3 == 7"] = true,
    ["defined A && defined(A) && !defined B"] = true,
    ["A > 1"] = true,
    ["UNKNOWN"] = false,
    ["-7 / 2 == -3 && -7 % 2 == -1"] = true,
    ["-1 < 0u"] = false,
    ["-8 >> 1 == -4"] = true,
    ["0x10 == 020 && 0b11 == 3L"] = true,
    ["0 && 1 / 0"] = false,
    ["(1, 0)"] = false,
    ["-8 << -1 == -4 && 1 >> -1u == 0"] = true,
    ["'\\n' == 10 && '\\377' < 0 && 'ab' == 0x6162"] = true,
    ['__has_include(<core.p4>) && __has_include("main.p4") && !__has_include(<main.p4>)'] = true,
    ["defined __has_include"] = true,
    ["A ? 0 : 1 / 0"] = false,
    ["0xFFFFFFFFFFFFFFFF / 2 == 0x7FFFFFFFFFFFFFFF"] = true,
  } do
    it(condition, function()
      local text = ("#define A 2\n#if %s\nyes\n#else\nno\n#endif"):format(condition)
      assert.equal(holds and "yes" or "no", output(text))
    end)
  end

  it("take the first branch that holds, and look no further", function()
    local text = "#if 0\n#if (\n#else\na\n#endif\n#elif 1\nb\n#elif (\nc\n#else\nd\n#endif"
    assert.equal("b", output(text))
  end)
end)

describe("includes", function()
  it("look beside the file only for quotes, then along the path", function()
    local files =
      { ["main.p4"] = '#include "h"\n#include <h>', h = "near", ["a/h"] = "a", ["b/h"] = "b" }
    assert.equal("near a", output(files, { include = { "a", "b" } }))
  end)

  it("find the bundled headers last", function()
    assert.matches("packet_in", output "#include <core.p4>")
    local files = { ["main.p4"] = "#include <core.p4>", ["a/core.p4"] = "mine" }
    assert.equal("mine", output(files, { include = { "a" } }))
  end)

  it("go on along the path with #include_next", function()
    local next_one = "\n#if __has_include_next(<h>)\n#include_next <h>\n#endif"
    local files = { ["main.p4"] = '#include "h"', h = "near" .. next_one }
    files["a/h"], files["b/h"] = "a" .. next_one, "b" .. next_one
    assert.equal("near a b", output(files, { include = { "a", "b", "a" } }))
  end)

  it("happen once with #import", function()
    local main = '#include "g"\n#import "g"\n#import "h"\n#include "h"'
    assert.equal("g h", output { ["main.p4"] = main, g = "g", h = "h" })
  end)

  it("take a name from a macro, and obey #pragma once", function()
    local files =
      { ["main.p4"] = '#define H "h"\n#include H\n#include "./h"', h = "#pragma once\nx" }
    assert.equal("x", output(files))
  end)
end)

describe("a warning", function()
  local function warnings(text)
    local _, found = preprocess({ name = "main.p4", text = text }, {})
    for i, warning in ipairs(found) do
      found[i] = warning.line .. " " .. warning.message
    end
    return found
  end

  it("tells of each directive that is ignored", function()
    assert.same({
      "1 `#incldue` has no effect",
      "2 `#pragma pack` has no effect",
      "3 `#` has no effect",
      "5 the rest of this #ifdef is ignored",
    }, warnings "#incldue <h>\n#pragma pack(1)\n# 3 apples\n#\n#ifdef A || B\n#odd\n#endif")
  end)

  it("tells of a macro that is defined anew, and differently", function()
    local text = "#define F(a) a + 1\n#define F(a)  a  + 1\n#define F(b) a + 1"
    assert.same({ "3 macro `F` is redefined" }, warnings(text))
  end)
end)

describe("a fault", function()
  for text, expected in pairs {
    ["#if 1\n"] = "failure main.p4:1:1 #if without #endif",
    ["#endif"] = "failure main.p4:1:1 #endif without #if",
    ["#if 1\n#else\n#else\n#endif"] = "failure main.p4:3:1 #else after #else",
    ["#if 1 +\n#endif"] = "main.p4:1:1 expected an integer in the condition",
    ["#if 1 / 0\n#endif"] = "main.p4:1:7 division by zero",
    ["#error too  old"] = "failure main.p4:1:1 #error too old",
    ["#define F(a, a) a"] = "duplicate macro parameter `a`",
    ["#define F(a) a ##"] = "`##` cannot stand at either end",
    ["#define F(a) a\n F(1, 2)"] = "main.p4:2:2 macro `F` takes 1 argument, not 2",
    ["#define F(a) a\nF(1"] = "main.p4:2:1 the arguments of macro `F` have no `)`",
    ["#define F(a) a\nF(\n#include <core.p4>\n)"] = "3:1 #include among the arguments of macro `F`",
    ["#define F(a) a\nF(\n#if 0\n)\n#endif\n"] = "2:1 the arguments of macro `F` have no `)`",
    ["#define V(...) __VA_OPT__(a"] = "1:1 `__VA_OPT__` takes an operand in parentheses",
    ["#define V(...) __VA_OPT__(__VA_OPT__())"] = "`__VA_OPT__` cannot stand in another",
    ["#define V(...) __VA_OPT__(a ##)"] = "`##` cannot stand at either end of `__VA_OPT__`",
    ["#pragma push_macro(A)"] = '1:1 expected ("NAME") in this pragma',
    ['#pragma GCC error "no"'] = "failure main.p4:1:1 no",
    ["a __has_include(<h>)"] = "1:3 `__has_include` belongs in an #if",
    ["#if 1uu\n#endif"] = "1:5 expected an integer in the condition, found `1uu`",
    ["#line 5 x"] = 'expected "FILE" after the line number',
    ["a /* b"] = "failure main.p4:1:3 this comment has no `*/`",
    ["#include <none.p4>"] = "error main.p4:1:10 cannot find the included file `none.p4`",
    ['#include "main.p4"'] = "`main.p4` includes itself, in a cycle",
  } do
    it(expected, function()
      assert.matches(expected, refusal(text), 1, true)
    end)
  end

  it("of macros that double sixty times is a limit", function()
    local lines = { "#define M0 " .. ("x "):rep(500) }
    for i = 1, 60 do
      lines[#lines + 1] = ("#define M%d M%d M%d"):format(i, i - 1, i - 1)
    end
    assert.matches("^error main.p4:62:1 .* limit", refusal(table.concat(lines, "\n") .. "\nM60"))
  end)
end)
