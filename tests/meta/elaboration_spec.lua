local helper = require "tests.meta.helper"

local TYPES = [[
syntax warm = | RED | AMBER
syntax light = | warm | GREEN | BLINK nat light
syntax cell<T> = { ITEM T, NEXT cell<T>? }
]]

local function contains(part, text)
  assert.matches(part, text, 1, true)
end

describe("checking against a type", function()
  for _, row in ipairs {
    { "7", "nat?*", "[?(7)]" },
    { "m*", "nat**", "[m*]" },
    { "[ 7, 8 ]", "nat**", "[[7, 8]]" },
    { '"a" ++ "b"', "text*", '["a" ++ "b"]' },
    { '"a" ++ [ "b" ]', "text*", '["a"] ++ ["b"]' },
    { "eps", "nat?*", "[]" },
    { "(eps)", "nat?*", "[eps]" },
    { "([])", "nat**", "[[]]" },
    { "([])", "nat*", "[]" },
    { "m*", "int*", "m* as int*" },
    { "(warm, m*)", "(light, int*)", "(warm, m*) as (light, int*)" },
    { "warm :: [ GREEN ]", "light*", "(warm as light) :: [GREEN]" },
    { "(BLINK m RED)*", "light*", "(BLINK m RED)*" },
    {
      "{ ITEM 1, NEXT { ITEM 2, NEXT eps } }",
      "cell<nat>",
      "{ ITEM 1, NEXT ?({ ITEM 2, NEXT eps }) }",
    },
    { "$(2 ^ 3 * 4)", "nat", "$((2 ^ 3) * 4)" },
    { "m*[[0 : 1] = 5]", "nat*", "m*[[0 : 1] = [5]]" },
    -- Pairs that the language relates by a cast that wraps nothing are wrapped properly.
    { "[ 1, 2 ]", "nat?*", "[?(1), ?(2)]" },
    { "(1, 2)", "(nat, nat*)", "(1, [2])" },
    { "m*", "nat?*", "?(m)*" },
  } do
    it(("reads %s at %s as %s"):format(table.unpack(row)), function()
      local text = ("dec $f(nat*, warm) : %s def $f(m*, warm) = %s"):format(row[2], row[1])
      contains("def $f(m*, warm) = " .. row[3] .. "\n", helper.il(TYPES .. text))
    end)
  end
end)

describe("a premise", function()
  for _, row in ipairs {
    { "if n = $(z - 1)", "let n as int = $(z - 1)" },
    { "if light = warm", "let warm as light = light" },
    { "if (((light = BLINK n _)))", "let BLINK n _ = light" },
    { "if light = BLINK 0 RED", "if light = BLINK 0 RED" },
    { "if n = m*", "let [n] = m*" },
    { "if (n, n) = (1, 2)", "let (n, n') = (1, 2)\n  -- if n = n'" },
    { "if (n, n, n') = (1, 2, 3)", "let (n, n'', n') = (1, 2, 3)\n  -- if n = n''" },
    { "if ((n, n) = (m, m))*", "(let (n, n') = (m, m))*\n  -- if n* = n'*" },
    { "if (n* = m*)*", false },
    { "if (n = $(m + |m*|))*", "(let n = $(m + |m*|))*" },
    { "var K : int -- debug z -- if K_1 = z", "debug z\n  -- let K_1 = z" },
  } do
    it(row[1] .. (row[2] and " is resolved" or " is refused"), function()
      local text = TYPES .. "dec $f(nat*, int, light) : nat def $f(m*, z, light) = 0 -- " .. row[1]
      if row[2] then return contains("  -- " .. row[2] .. "\n", helper.il(text)) end
      contains("nothing to iterate over", select(2, helper.load(text)).message)
    end)
  end
end)

describe("types", function()
  it("may be used before a forward declaration is defined, also as an alias", function()
    local il = helper.il [[
      syntax id, rope, chain<T>
      syntax a = A id
      syntax b = | A text | B rope<nat> chain<nat>
      dec $same(a) : bool
      def $same(a) = (a = a)
      syntax id = text
      syntax rope<T> = T*
      syntax chain<T> = END
      dec $widen(a) : b
      def $widen(a) = a]]
    contains("def $widen(a) = a as b", il)
  end)

  it("of function parameters are equal up to the names of their own parameters", function()
    local text = [[
      dec $use<U>(U, def $g<T>(T, U) : T) : U
      dec $first<U>(U, nat) : U
      dec $second<U>(nat, U) : U
      dec $f : nat
      def $f = $use<nat>(1, def $%s)]]
    contains("$use<nat>(1, def $first)", helper.il(text:format "first"))
    contains("but `def $second` has type", select(2, helper.load(text:format "second")).message)
  end)

  it("are substituted all at once", function()
    local text = [[
      dec $pair<A, B>(A, B) : (A, B)
      dec $flip<A, B>(A, B) : %s
      def $flip<A, B>(A, B) = $pair<B, A>(B, A)]]
    contains("= $pair<B, A>(B, A)", helper.il(text:format "(B, A)"))
    contains("has type `(B, A)`", select(2, helper.load(text:format "(A, B)")).message)
  end)
end)

describe("deep nesting", function()
  it("is not exponential", function()
    local types = "syntax t = | LEAF | t*? nat | t*? text bool | t*? text `, | t*? bool `; "
    for _, row in ipairs {
      { "t", "(", "LEAF", " true `;)" },
      { "bool", "(", "true", " <- [])" },
      { "nat*", "(1 :: ", "eps", " ++ eps)" },
      { "nat**?", "$f(", "eps", ")" },
    } do
      local body = row[2]:rep(200) .. row[3] .. row[4]:rep(200)
      local text = ("%s dec $f(%s) : %s def $f(_) = "):format(types, row[1], row[1])
      assert.is_truthy((helper.load(text .. body)))
      assert.is_nil((helper.load(text .. body:gsub(row[3], "WRONG", 1))))
    end
  end)

  it("has a limit", function()
    local text = "dec $f : nat* def $f = eps"
    assert.is_truthy((helper.load(text .. (" ++ 1"):rep(990))))
    contains("more than 1000 levels", select(2, helper.load(text .. (" ++ 1"):rep(1010))).message)
  end)

  it("of aliases has a limit", function()
    local lines = { "syntax t0<T> = (T, T)" }
    for level = 1, 40 do
      lines[level + 1] = ("syntax t%d<T> = t%d<t%d<T>>"):format(level, level - 1, level - 1)
    end
    contains("more than 4000 parts", select(2, helper.load(table.concat(lines, "\n"))).message)
  end)
end)
