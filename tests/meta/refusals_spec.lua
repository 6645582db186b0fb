-- Each row is a faulty specification and part of its message. A ▸ marks where the error points.

local helper = require "tests.meta.helper"

local COMMON = [[
syntax warm = | RED | AMBER
syntax light = | warm | GREEN | BLINK nat light | light `+ light
syntax point = { X nat, Y nat }
relation Next: |- nat ~> nat hint(input %0)
relation Even: |- nat hint(input %0)
dec $f(nat) : nat
dec $all(nat*) : nat*
dec $glow(light) : light
tbl dec $both(light, warm) : bool
]]

local function refuses(rows)
  for _, row in ipairs(rows) do
    it(row[2], function()
      local spec, failure = helper.load(COMMON .. row[1]:gsub("▸", ""))
      assert.is_nil(spec)
      assert.matches(row[2], failure.message, 1, true)
      assert.same({ 10, (row[1]:find "▸") }, { failure.line, failure.column })
    end)
  end
end

describe("a faulty declaration:", function()
  refuses {
    { "▸syntax warm = HOT", "`warm` is already a type" },
    { "▸syntax m = A", "`m` is already a meta-variable" },
    { "▸var x' : nat", "`x'` cannot be declared" },
    { "▸dec $f : nat", "`$f` is already declared" },
    { "dec $g(▸m) : nat", "`m` is a meta-variable, not a type" },
    { "dec $g<T, ▸T> : nat", "`T` is already a type parameter" },
    { "dec $g<▸warm> : nat", "`warm` is already a type" },
    { "dec $g(def $h : nat, def ▸$h : nat) : nat", "two parameters `$h`" },
    { "dec $g : ▸point<nat>", "takes 0 type arguments, not 1" },
    { "syntax t = ▸t*", "alias `t` stands for a type that contains it" },
    { "syntax a syntax b = (a, nat) syntax a = ▸b?", "alias `a` stands for" },
    { "syntax a var x : a ▸syntax a<T> = T*", "used with 0 type arguments, not 1" },
    { "syntax t = { A nat, ▸A text }", "two fields `A`" },
    { "syntax t = | light | ▸RED", "from `light` and from `RED`" },
    { "syntax t = | nat `: nat | ▸nat : text", "two cases of the shape `_ : _`" },
    { "syntax t = | A | ▸t", "because it is not defined yet" },
    { "syntax t = | A | ▸point", "because it is not a variant" },
    { "syntax t = A ▸rel R: |- nat", "write `relation`" },
    { "relation R: |- nat ▸hint(input %99999999999999999999)", "there is no slot" },
    { "relation R: |- nat ▸hint(input %)", "lists numbered slots" },
    { "tbl dec $g(▸nat) : bool", "must be variants" },
  }
end)

describe("an ill-typed expression:", function()
  refuses {
    {
      'def $glow(_) = BLINK 1 (BLINK ▸"a" RED)',
      'expected type `nat`, but `"a"` has type `text`',
    },
    { "def $glow(_) = RED `+ ▸BLUE", "type `light` has no case that fits `BLUE`" },
    { "def $glow(_) = ▸BLINK 1", "it has `BLINK nat light`" },
    { "def $all(_) = [ 1, ▸eps ]", "expected type `nat`, but found `eps`" },
    { "def $all(m) = m :: ▸true", "`true` has type `bool`" },
    { "dec $g(nat?) : nat* def $g(m?) = ▸m?", "`m?` has type `nat?`" },
    { "def $all(m*) = m*[▸1 - 1]", "only a pattern can narrow" },
    { "def $f(m) = $(▸true + 1)", "expected a number" },
    { "def $f(m) = |▸m|", "expected a list or a text" },
    { "def $f(m) = ▸m.X", "`nat` is not a record" },
    { "def $f(m) = m -- if point = ▸{ X 1 }", "in this order: X, Y" },
    { "def $f(m) = m -- if point = ▸({ X 1, Y 2 })", "cannot stand in parentheses" },
    { "def $f(m) = m -- debug ▸eps", "`eps` has no type of its own" },
    { "def $f(m) = $f(▸def $f)", "must not be a function" },
    { "def $f(m) = ▸1#2", "can only stand in a hint" },
    { "def $f(▸k_1) = 0", "`k` is neither a type nor declared with `var`" },
    { "▸def $f(m, n) = 0", "takes 1 argument, not 2" },
    { "dec $g(def $h : nat) : nat def $g(▸def $i) = 0", "expected `def $h`" },
    { "dec $g(def $f : nat) : nat def $g(▸def $f) = 0", "has the name of a function" },
    { "rule Next: ▸|- m : m", "which is `|- nat ~> nat`" },
    { "extern relation R: |- nat ▸rule R: |- 0", "`R` is extern" },
    { "▸def $both(_, _) = true", "its rows go in one `tbl def`" },
  }
end)

describe("a rule that cannot be run:", function()
  refuses {
    { "def $f(m) = n -- if n = $f(▸m_typo)", "`m_typo` is unbound" },
    { "def $f(m) = n -- if ▸n = m_1", "dataflow is ambiguous" },
    { "def $f(m) = n -- Next: |- m ~> $(▸n * 2)", "`$(n * 2)` cannot be inverted" },
    { "dec $g(nat, nat) : nat def $g(m, $f(▸m)) = 0", "`$f(m)` cannot be inverted" },
    { "def $f(m) = 0 -- Even:/ |- ▸_", "`_` has no value" },
    { "def $all(m*) = $f(▸m)", "bound as `m*`, but used here as `m`" },
    { "def $f(m) = 0 -- (▸Even: |- m)?", "has a `?` left" },
    { "def $all(m*) = eps -- (▸otherwise)*", "cannot be iterated" },
    { "def $f(m) = m -- ▸var n : int", "`n` is already a meta-variable" },
  }
end)

describe("a faulty fallback:", function()
  refuses {
    { "def $f(m) = n -- if n = ▸$f(m) -- otherwise", "cannot call a function" },
    { "def $f(m) = n -- if ▸n = $(m - 1) -- otherwise", "must match anything" },
    { "def $f(m) = 0 -- otherwise -- ▸Even: |- m", "this one may fail" },
    { "dec $g(nat, nat) : nat def $g(m, ▸m) = 0 -- otherwise", "cannot be repeated" },
    { "rulegroup Even { rule Even: |- 0 ▸rule Even: |- 1 -- otherwise }", "alone in its group" },
  }

  it("but a rule's inputs may be any patterns, and lets may be iterated", function()
    assert(helper.load [[
      relation Same: nat ~~ nat* hint(input %0 %1)
      rule Same: m ~~ m :: n* -- if ((n_1, _) = (n, ()))* -- debug m -- otherwise]])
  end)
end)

describe("a faulty table:", function()
  refuses {
    { "▸tbl def $both = | (_, RED) => true | (warm, AMBER) => true", "matches `GREEN, AMBER`" },
    { "tbl def $both = | (warm, _) => true | ▸(_, RED) => true", "both match `RED, RED`" },
    { "tbl def $both = | (warm, ▸warm) => true", "cannot occur twice" },
    { "tbl def $both = | (▸$glow(RED), _) => true", "a wildcard, a variable or a case" },
    {
      "tbl def $both = | (_, _) => true ▸tbl def $both = | (_, _) => true",
      "already has its rows",
    },
  }

  it("but rows may overlap on a case with slots", function()
    assert(helper.load(COMMON .. [[
      tbl def $both = | (BLINK 0 _, _) => true | (BLINK _ _, RED) => true | (_, _) => false]]))
  end)
end)
