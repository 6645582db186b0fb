local helper = require "tests.engine.helper"
local lpeg = require "lpeg"
local parser = require "p4spectec.language.parser"
local support = require "tests.support"

local C, Cc, P, R = lpeg.C, lpeg.Cc, lpeg.P, lpeg.R

local RULES = [[
syntax id = text
syntax binop = `+ | `- | `* | `== | `^ | ``< | `>>
syntax type = INT | LIST `< type >
syntax exp =
  | `NUM nat | `VAR id | `( exp ) | exp binop exp | `- exp | NOT exp | exp `! | exp `? exp `: exp
  | exp `( exp* ) hint(separator ", ")
  | exp `< type > `( exp )
syntax initial = `= exp
syntax stmt =
  | SKIP | PRINT exp | LET type id initial? | `{ stmt* }
  | IF exp THEN stmt | IF exp THEN stmt ELSE stmt | WHILE exp DO stmt | stmt `; stmt
]]

local LEVELS = {
  { "right", ";" },
  { "right", "do", "then", "else" },
  { "right", "?" },
  { "prefix", "not" },
  { "none", "==", "<" },
  { "left", ">>" },
  { "left", "+", "-" },
  { "left", "*" },
  { "prefix", "-" },
  { "postfix", "!", "(", "<" },
}

local SPEC = helper.load(RULES)
local expression =
  assert(parser.derive(SPEC, { start = "exp", precedence = { table.unpack(LEVELS, 3) } }))
local statement = assert(parser.derive(SPEC, { start = "stmt", precedence = LEVELS }))

local function derive(rules, grammar)
  return assert(parser.derive(helper.load(rules), grammar))
end

-- The source with brackets round each case that has a case or a list in it.
local function grouped(value)
  if type(value) ~= "userdata" or value:kind() ~= "case" then
    return type(value) == "userdata" and value:print() or tostring(value)
  end
  local words, slot, is_nested = {}, 0, false
  for atom in value:shape():gmatch "%S+" do
    if atom == "_" then
      slot = slot + 1
      words[#words + 1], is_nested =
        grouped(value[slot]), is_nested or type(value[slot]) == "userdata"
    elseif not atom:find "^`" then
      words[#words + 1] = atom:lower()
    end
  end
  return (is_nested and "[%s]" or "%s"):format(table.concat(words, " "))
end

local function reads(parse, text, expected)
  assert.equal(expected, grouped(assert(parse(text))))
end

local function refuses(parse, text, message, offset)
  assert.same({ nil, message, offset }, { parse(text) })
end

describe("a derived parser", function()
  it("follows precedences, also those of an operator's own type", function()
    reads(expression, "1 + 2 * 3 - 4", "[[1 + [2 * 3]] - 4]")
    reads(expression, "-a * b - -c", "[[[- a] * b] - [- c]]")
    reads(expression, "a ? b : c ? d : e", "[a ? b : [c ? d : e]]")
    reads(expression, "-f(x, y)!", "[- [[f ( x y )] !]]")
  end)

  it("lets a loose prefix operator take all that follows it", function()
    reads(expression, "a * not b + c", "[a * [not [b + c]]]")
  end)

  it("tells a postfix from an infix use of one token", function()
    reads(expression, "a + f<int>(x)", "[a + [f < int > ( x )]]")
    reads(expression, "a + f < x", "[[a + f] < x]")
  end)

  it("gives an else to the nearest if", function()
    reads(
      statement,
      "if a then while b do if c then skip else skip; skip",
      "[[if a then [while b do [if c then skip else skip]]] ; skip]"
    )
  end)

  it("groups operands that stand side by side", function()
    local parse = derive("syntax term = `VAR text | FUN text `. term | term term", {
      start = "term",
      precedence = { { "prefix", "fun" }, { "left", " " } },
    })
    reads(parse, "f g fun x. x y", "[[f g] [fun x . [x y]]]")
  end)

  it("takes a token between two operands for an infix operator, not for a prefix", function()
    local parse = derive("syntax e = _VAR text | e e | e '-' e | '-' e | '!' e", {
      start = "e",
      precedence = { { "left", "-" }, { "prefix", "-" }, { "left", " " }, { "prefix", "!" } },
    })
    reads(parse, "f x - y - -g !z", "[[[f x] - y] - [- [g [! z]]]]")
  end)

  it("ends a list by the level of the token that would go on with it", function()
    local rules = "syntax e  syntax arm = '|' e  syntax e = _VAR text | MATCH arm*"
    local levels = { { "prefix", "match" }, { "left", "|" } }
    local value = derive(rules, { start = "e", precedence = levels }) "match | match | a | b"
    assert.same({ 1, 2 }, { #value[1], #value[1][1][1][1] })
  end)

  it("splits >> only where it does not fit whole", function()
    reads(expression, "f<list<int>>(a >> b)", "[f < [list < int >] > ( [a >> b] )]")
    assert.is_nil((expression "a > > b"))
  end)

  it("reads options, lists, tuples and booleans", function()
    local text = "{ let int x let int y = f() skip }"
    assert.equal(statement(text), statement(statement(text):print()))
    assert.equal(3, #statement(text)[1])
    local parse = derive("syntax pairs = (nat, bool)*", { start = "pairs" })
    assert.same({ { 1, true }, { 2, false } }, parse("(1, true) (2, false)"):to_lua())
  end)

  it("gives each case the offset of its first token", function()
    local value = statement " /* */ print  a + 1 // comment"
    assert.same({ 8, 15, 19 }, { value:position(), value[1]:position(), value[1][3]:position() })
  end)

  it("does not take one of its symbols for a comment", function()
    local parse = derive("syntax e = _NUM nat | e '//' e", { start = "e" })
    reads(parse, "6 // /* by */ 2", "[6 // 2]")
  end)

  it("reserves keywords, and takes the longest token", function()
    reads(statement, "print skipper", "[print skipper]")
    refuses(statement, "print skip", "syntax error: expected exp, found `skip`", 7)
  end)

  it("keeps the capitals of a word in quotes, and takes empty quotes for nothing", function()
    local parse = derive("syntax e = 'None' | 'Some' e | NONE ''", { start = "e" })
    assert.same({ "Some None", "none" }, { parse("Some None"):print(), parse("none"):print() })
  end)

  it("fills slots with the captures of a silent atom or a type", function()
    local digits = C(R "09" ^ 1)
    local parse = derive(
      [[syntax sized = nat W nat  syntax sign = PLUS | MINUS  syntax word = text
        syntax item = `RATIO nat nat | sized | `TO `SIGN sign word | `NUM nat
        syntax items = item*]],
      {
        start = "items",
        skip = P " " + "#" * (1 - P "\n") ^ 0,
        tokens = {
          RATIO = digits * "/" * digits,
          sized = digits * "w" * digits,
          sign = "+" * Cc "PLUS" + "-" * Cc "MINUS",
          word = R "az" ^ 1,
        },
      }
    )
    assert.equal(
      '[`RATIO 1 2, 8 W 100000000000000000000, `TO `SIGN MINUS "x", `NUM 7]',
      tostring(parse "1/2 8w100000000000000000000 -x 7 # comment")
    )
  end)

  it("lets the grammar choose between classes that match alike", function()
    local parse = derive("syntax triple = `ALL text int nat", { start = "triple" })
    assert.equal('`ALL "a" 1 2', tostring(parse "a 1 2"))
  end)
end)

describe("a text that a derived parser refuses", function()
  it("is told what was expected", function()
    refuses(
      statement,
      "if a skip",
      "syntax error: expected `^`, `then` or an operator, found `skip`",
      6
    )
    refuses(statement, "let x", "syntax error: expected `int` or `list`, found `x`", 5)
    refuses(statement, "skip;", "syntax error: expected stmt, found the end of the text", 6)
    refuses(statement, "print \255", "syntax error: expected exp, found the byte 0xFF", 7)
    refuses(statement, "print é", "syntax error: expected exp, found `é`", 7)
    assert.equal(8, select(3, expression "a == b == c"))
  end)

  it("shows both readings of an operator that has no precedence", function()
    reads(expression, "a ^ b", "[a ^ b]")
    reads(expression, "(a + b) ^ c", "[[( [a + b] )] ^ c]")
    local message = "ambiguous: this can be read as `(a + b) ^ c` or as `a + (b ^ c)`"
    refuses(statement, "skip; print f(a + b ^ c)", message, 15)
  end)

  it("shows values where the readings group alike", function()
    local parse = derive("syntax e = `A text | `B text  syntax t = GO e", { start = "t" })
    refuses(parse, "go x", 'ambiguous: this can be read as the e `A "x" or as the e `B "x"', 4)
  end)

  it("is not blamed for a capture that does not fit, or for a pattern's error", function()
    local parse = derive("syntax t = GO nat", { start = "t", tokens = { nat = R "az" } })
    local _, message, offset, is_limit = parse "go x"
    assert.same({ 4, true }, { offset, is_limit })
    support.contains(message, "expected nat")
    parse = derive("syntax t = GO nat", { start = "t", tokens = { nat = R "az" / error } })
    assert.is_true((select(4, parse "go x")))
  end)
end)

describe("a large text #large", function()
  local N = 30000

  it("may nest and go on without a bound", function()
    assert(expression(("("):rep(N) .. "a" .. (")"):rep(N)))
    assert(expression(("a + "):rep(N) .. "a"))
    assert(statement(("skip;"):rep(N) .. "skip"))
    assert(statement(("if a then skip else "):rep(N // 10) .. "skip"))
    assert.equal(N, #statement("{" .. (" skip"):rep(N) .. "}")[1])
  end)

  it("keeps its positions, and an ambiguity that lies far back", function()
    local filler = (" print f<list<int>>(1)"):rep(N // 10)
    assert.equal(#filler + 3, statement("{" .. filler .. " skip }")[1][N // 10 + 1]:position())
    local _, message, offset = statement("{" .. filler .. " print a ^ b ^ c" .. filler .. "}")
    assert.same({ "ambiguous", #filler + 9 }, { message:match "%a+", offset })
  end)

  it("ends at a limit if it has too many readings", function()
    support.contains(select(2, expression(("a ^ "):rep(40) .. "a")), "ambiguous")
    local _, message, _, is_limit = expression(("a ^ "):rep(5000) .. "a")
    support.contains(message, "too many readings")
    assert.is_true(is_limit)
  end)
end)

describe("a faulty grammar", function()
  for message, grammar in pairs {
    ["has no field `token`"] = { start = "exp", token = {} },
    ["`start` must be"] = {},
    ["`start` names no type: `expr`"] = { start = "expr" },
    ["`skip` must be an LPeg pattern"] = { start = "exp", skip = "%s" },
    ["`tokens.NUM` must be an LPeg pattern"] = { start = "exp", tokens = { NUM = "%d+" } },
    ["`tokens` has `NUMBER`"] = { start = "exp", tokens = { NUMBER = R "09" } },
    ["level 1 of `precedence`"] = { start = "exp", precedence = { "left", "+" } },
    ["level 2 of `precedence`"] = { start = "exp", precedence = { { "left", "+" }, { "*" } } },
    ["has `+` twice"] = { start = "exp", precedence = { { "left", "+" }, { "right", "+" } } },
    ["`precedence` has `NOT`"] = { start = "exp", precedence = { { "prefix", "NOT" } } },
  } do
    it("is told: " .. message, function()
      local parse, problem = parser.derive(SPEC, grammar)
      assert.is_nil(parse)
      support.contains(problem, message)
    end)
  end

  it("is told of a generic type that never stops growing", function()
    local spec = helper.load "syntax t<X> = A X | B t<(X, X)>  syntax u = t<nat>"
    support.contains(select(2, parser.derive(spec, { start = "u" })), "type")
  end)

  it("is told of a type that cannot be written", function()
    local spec = helper.load "syntax r = { A nat }  syntax t = GO r"
    support.contains(
      select(2, parser.derive(spec, { start = "t" })),
      "`r`, in `t`, has no concrete"
    )
  end)
end)
