local failure = require "p4spectec.base.failure"
local frontend = require "p4spectec.p4.frontend"
local layout = require "p4spectec.p4.layout"
local official = require "p4spectec.p4.official"
local p4spectec = require "p4spectec"
local support = require "tests.support"
local wording = require "p4spectec.base.wording"

local RULES = "tests/official/rules"
local SPEC = assert(p4spectec.load(RULES, { det = true }))

local function parse(text, files, spec)
  local folder <close> = support.folder(files)
  spec = spec or SPEC
  local parsed, problem =
    failure.catch(frontend.parse, folder.write("main.p4", text), {}, official.reader(spec))
  return parsed and official.program(spec, parsed), parsed or problem
end

local function check(text, options, files)
  local folder <close> = support.folder(files)
  options = options or {}
  options.spec = options.spec or SPEC
  return p4spectec.check(folder.write("main.p4", text), options)
end

local function rejects(text, line, column, message, options)
  local _, problem = check(text, options)
  assert.same({ "failure", line, column }, { problem.kind, problem.line, problem.column })
  support.contains(problem.message, message)
  return problem
end

-- The expression with brackets round each operation.
local function grouped(value)
  local shape, parts = value:shape(), { value:unpack() }
  if shape == "_ _ _" then
    return ("[%s %s %s]"):format(grouped(parts[1]), parts[2]:print(), grouped(parts[3]))
  elseif shape == "( _ ) _" then
    return ("[cast %s]"):format(grouped(parts[2]))
  end
  return (value:print():gsub(" ", ""))
end

local function reads(expression, expected)
  local program, problem = parse(("typedef bit T; const T c = %s;"):format(expression))
  assert.equal(expected, grouped(assert(program, tostring(problem))[2][4]))
end

-- A copy of the rules with some of their syntax replaced.
local function changed(replacements)
  local syntax = support.read(RULES .. "/1-syntax.watsup")
  for old, new in pairs(replacements) do
    local from, to = assert(syntax:find(old, 1, true))
    syntax = syntax:sub(1, from - 1) .. new .. syntax:sub(to + 1)
  end
  local folder <close> = support.folder { ["1.watsup"] = syntax }
  return assert(p4spectec.load(folder.path))
end

-- A copy of the rules in which only the three names that must stay are left, and the externs'.
local function renamed()
  local text = support.read(RULES .. "/1-syntax.watsup")
    .. support.read(RULES .. "/2-typing.watsup")
  local names = { _ID = "_WORD", _TID = "_KIND" }
  for name in text:gmatch "syntax (%w+)" do
    names[name] = name ~= "p4program" and "t" .. name:upper() .. "x" or nil
  end
  local folder <close> = support.folder { ["1.spectec"] = text:gsub("_?%w+", names) }
  return assert(p4spectec.load(folder.path))
end

local function knows_scopes(spec)
  for _, text in ipairs {
    "extern E<T> { E(T x); void f<U>(E<E<U>> e); } void g() { E<bit<1>> T; T = 1; }",
    "typedef bit T; void f(bit T) { T = 1; .T x; } void g() { { const T T = 1; T = .x; } T y; }",
  } do
    assert(parse(text, nil, spec))
  end
  for _, text in ipairs {
    "struct S<T> { T x; } void f(T y) {}",
    "extern E { void f<U>(); void g(U u); }",
    "void f<T>() { .T x; }",
  } do
    support.contains(select(2, parse(text, nil, spec)).message, "a declared type")
  end
end

describe("P4 by the syntax of the official rules", function()
  it("has P4's precedences", function()
    reads("a + b * c >> 1 == d && e", "[[[[a + [b * c]] >> 1] == d] && e]")
    reads("1 + f<T>(x) < a.b", "[[1 + f<T>(x)] < a.b]")
  end)

  it("tells a cast from parentheses by what has been declared", function()
    reads("(T) - x * y", "[[cast -x] * y]")
    reads("(t) - x * y", "[(t) - [x * y]]")
  end)

  it("reads integers, strings, annotations and pragmas", function()
    reads("8w0xFF + 4s0b1 + 0x1_0000_0000_0000_0000", "[[8w255 + 4s1] + 18446744073709551616]")
    local program = parse '@a @b(1, $ const) @pragma c d >> 2\n@e const bit x = "\\"\\n";'
    local annotations, text = program[2][1], program[2][4][1]
    assert.same({ 4, '"\n' }, { #annotations, text })
    assert.equal("d > > 2", annotations[3][2]:print())
    assert(parse "const bit w = d + s + pragma + unexpected_token;")
  end)

  it("knows a type only within its scope", function()
    knows_scopes(SPEC)
    assert(parse "typedef bit T; void g() { T T; T = 1; }")
  end)

  it("prints back as source", function()
    local program = assert(parse('const bit text = "\t é \\t";' .. [[
      struct S<T> { T x; } ; S<bit<2>>() s; @pragma p 1
      @pragma p 1 const "@pragma p"
      const bool b = !(bool) -1 ? f(1, 2w1, 0x1_0000_0000_0000_0000).y : "s";
      void f(bit x, bool y) { if (y) if (y) x = 1; else { S<bit> z; } }
    ]]))
    assert.equal(program, (parse(layout(wording.source(program), program))))
  end)

  it("shares the value of a header, and reads a declaration across files", function()
    local files = { ["t.p4"] = "typedef bit T;", ["rest.p4"] = "x = 1;" }
    local _, first = parse('#include "t.p4"\nconst T x = 1;', files)
    local _, second = parse('// another\n#include "t.p4"\nconst T y = 1;', files)
    local units = {}
    for _, unit in ipairs(first.units) do
      units[unit] = true
    end
    assert(units[second.units[#second.units - 1]])
    assert.equal(parse "const bit x = 1;", (parse('const bit\n#include "rest.p4"\n', files)))
  end)

  it("takes a new statement, keyword, operator and kind of type from the rules alone", function()
    local spec = changed {
      ["| blockStatement"] = "| blockStatement | REPEAT nat statement",
      ["'!' |"] = "'!' | '~' |",
      ["'*' |"] = "'*' | '**' | XOR |",
      ["| TYPEDEF"] = "| UNION name `{ variableDeclaration* `} | TYPEDEF",
    }
    assert(parse("union U {} void f(U u) { repeat 3 x = (a ** b) xor c; }", nil, spec))
    local program = parse("const bit x = ~h.a ** f<bit>(x).b;", nil, spec)
    assert.equal("[~h.a ** f<bit>(x).b]", grouped(program[2][4]))
    support.contains(select(2, parse("const bit x = a ** b < c;", nil, spec)).message, "ambiguous")
    local _, problem = parse("const bit x = 1 + 2 ** 3;", nil, spec)
    support.contains(problem.message, "`(1 + 2) ** 3` or as `1 + (2 ** 3)`")
    assert.equal(15, problem.column)
  end)

  it("tells by its place or its parts whether a new declaration is that of a type", function()
    local spec = changed {
      ["| TYPEDEF"] = "| BITS name `[ expression `] ';' | TYPEDEF",
      ["| constantDeclaration | functionDeclaration"] = [[
        | ALIAS name `< name* `> '=' type ';' hint(separator ", ")
        | UNION name `{ variableDeclaration* `}
        | LET name '=' expression ';' | MACRO name blockStatement
        | constantDeclaration | functionDeclaration]],
    }
    local text = "bits B[8]; alias A<T, U> = U; union N {} let x = 1; macro m {}"
    text = text .. "const A<B, N> T = x + m + U;"
    assert(parse(text, nil, spec))
  end)

  it("takes any list for a program", function()
    for _, list in ipairs { "declaration*", "_EMPTY | declaration p4program" } do
      local spec = changed { ["_EMPTY | p4program declaration | p4program ';'"] = list }
      local program =
        parse('#include "t.p4"\nconst T x = 1;', { ["t.p4"] = "typedef bit T;" }, spec)
      assert.equal("typedefbitT;constTx=1;", (program:print():gsub(" ", "")))
    end
  end)

  it("says so if it cannot tell the names of types from others", function()
    local spec = changed { ["_TID text"] = "TYPENAME" }
    support.contains(
      select(2, failure.catch(official.reader, spec)).message,
      "one for the names of types"
    )
  end)
end)

describe("a version of the official rules with other names", function()
  it("is recognised, has its scopes and tokens, and runs", function()
    local spec = renamed()
    knows_scopes(spec)
    assert(check("@pragma p\nconst bit x = 8w1 + 2;", { spec = spec, instantiate = true }))
    assert(parse('const bit x = "s";', nil, spec))
    rejects("const bool b = static_assert(false);", 1, 16, "static_assert failed", { spec = spec })
  end)
end)

describe("checking with the official rules", function()
  it("accepts and instantiates", function()
    local program = assert(check "extern E { E(); } E() e; const bool b = static_assert(true);")
    assert.equal("other instance e other ;", program.ir:print())
    assert(check("", { instantiate = true }))
  end)

  it("says what a syntax error expected", function()
    rejects("const bit x = 1\nvoid f() {}", 1, 16, "a `;` is missing here")
    rejects("const bit x = 1 void f() {}", 1, 17, "expected `;` or an operator, found `void`")
    rejects("typedef bit T;\nconst T x = T;", 2, 13, "found `T`, which is a type")
    rejects("void f() {\n  Foo x;\n}", 2, 7, "(is `Foo` a declared type?)")
    rejects("struct S {\n  bit x;\n\n", 2, 9, "found the end of the file")
    rejects('const bit x = "a;', 1, 15, "not closed")
  end)

  it("words a rejection by the hints for prose, or by the premise and its variables", function()
    rejects("\n const bool b = 1;", 2, 2, "cannot get a `number` converted to a ")
    local problem =
      rejects("const bit x = 1 + (2);\n", 1, 19, "no rule of `Expr_ok` applies to `(2 )`")
    assert.equal("Expr_ok/sum", problem.rule)
    rejects("const bit x = 1 + true;", 1, 15, "hold, where sort_l is `number` and sort_r is")
  end)

  it("rejects a false static_assert, and lists that differ in length", function()
    rejects("const bool b = static_assert(false);", 1, 16, "static_assert failed")
    assert(check "const bit x = pair(1, 2);")
    rejects("const bit x = pair(1);", 1, 15, "the numbers of items do not agree")
  end)

  it("puts a failed instantiation on its declaration", function()
    local text = "extern E { E(); }\nE() forbidden;"
    assert(check(text))
    rejects(text, 2, 1, "`instance forbidden` cannot be created", { instantiate = true })
  end)

  it("gives `Program_inst` the typed program if it takes that, and says if it is absent", function()
    local rules = support.read(RULES .. "/1-syntax.watsup")
      .. support.read(RULES .. "/2-typing.watsup"):gsub("relation Program_inst.*", "")
    local function instantiate(relation)
      local folder <close> = support.folder { ["1.watsup"] = rules .. relation }
      return check("", { spec = folder.path, instantiate = true })
    end
    assert(instantiate "relation Program_inst: |- p4programIR  rule Program_inst: |- eps ';'")
    support.contains(select(2, instantiate "").message, "no relation `Program_inst`")
  end)

  it("says that a program is too deep to print back #large", function()
    local command = ('parse --spec "$ROOT/%s" a.p4'):format(RULES)
    local status, _, stderr = support.run(command, { ["a.p4"] = (";"):rep(20000) })
    assert.equal(2, status)
    support.contains(stderr, "a.p4: error: the program parses, but cannot be printed")
  end)

  it("needs no flag but --spec, and explains", function()
    local status, _, stderr = support.run(
      ('check --explain --spec "$ROOT/%s" bad.p4'):format(RULES),
      { ["bad.p4"] = "#define ONE true\nconst bit x = 1 + ONE;" }
    )
    assert.equal(1, status)
    support.contains(stderr, "Expr_ok/sum  on bad.p4:2:15")
  end)

  it("explains a false static_assert by the calls that were under way", function()
    local _, _, stderr = support.run(
      ('check --explain --spec "$ROOT/%s" bad.p4'):format(RULES),
      { ["bad.p4"] = "const bool b = static_assert(false);" }
    )
    support.contains(stderr, "  Decl_ok  on bad.p4:1:1\n  Expr_ok  on bad.p4:1:16\n")
  end)
end)
