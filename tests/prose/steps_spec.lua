local helper = require "tests.prose.helper"
local prose = require "p4spectec.prose"

local lines, steps = helper.lines, helper.steps

---The prose of `$f`, and how many thousands of Lua's instructions it takes.
local function counted(text)
  local spec, thousands = helper.load(text), 0
  debug.sethook(function()
    thousands = thousands + 1
  end, "", 1000)
  local rendered = prose.render(spec, { names = { "$f" }, renderer = "plain" })
  debug.sethook()
  return rendered, thousands
end

describe("steps", function()
  it("test each case that a clause names, also the last before `otherwise`", function()
    local text = [[
dec $f(money) : nat
def $f(NOTE n) = n
def $f(CHECK _ n) = n
def $f(_) = 0 -- otherwise]]
    assert.same({
      "1. If money has the form NOTE n, return n.",
      "2. If money has the form CHECK _ n, return n.",
      "3. Otherwise, return 0.",
    }, steps(text))
  end)

  it("take work in proportion to the number of clauses in a table", function()
    local function work(count, clause)
      local text = { "dec $f(money, nat) : nat", "def $f(PENNY, _) = 0" }
      for index = 1, count do
        table.insert(text, clause:format(index))
      end
      table.insert(text, "def $f(_, _) = 0 -- otherwise")
      local rendered, thousands = counted(table.concat(text, "\n"))
      assert.truthy(rendered:find(tostring(count), 1, true))
      return thousands
    end
    for _, clause in ipairs { "def $f(NOTE %d, n) = n", 'def $f(CHECK "%d" n, n) = n' } do
      assert.is_true(work(400, clause) < 5 * work(100, clause))
    end
  end)

  it("do not repeat what an earlier If has settled", function()
    local text = [[
dec $f(nat*, nat) : nat
def $f(eps, _) = 0
def $f(n :: _, n_max) = n -- if $(n < n_max)
def $f(n :: _, n_max) = n_max -- if $(n >= n_max)]]
    assert.same({
      "1. If n* is empty, return 0.",
      "2. Let n' :: _ be n*.",
      "3. If n' is less than n_max, return n'.",
      "4. Otherwise, return n_max.",
    }, steps(text))
  end)

  it("know that a list of other values shuts a clause out", function()
    local text = [[
dec $g(nat) : nat
dec $f(nat) : nat
def $f(1) = $g(1)
def $f(n) = $g(2) -- if n <- [2, 3]
def $f(n) = 0 -- if ~(n <- [1, 2] \/ n = 3)]]
    assert.same({
      "1. If n is 1, return $g(1).",
      "2. If n is 2 or 3, return $g(2).",
      "3. Otherwise, return 0.",
    }, steps(text))
  end)

  it("are found for very many cases without a search for each", function()
    local cases, clauses = {}, {}
    for index = 1, 300 do
      cases[index], clauses[index] = "| OP" .. index, ("def $f(OP%d) = %d"):format(index, index)
    end
    local text, thousands = counted(
      ("syntax op = %s\ndec $f(op) : nat\n%s"):format(
        table.concat(cases),
        table.concat(clauses, "\n")
      )
    )
    assert.matches("300. If op is OP300, return 300.", text)
    assert.is_true(thousands < 60000, thousands)
  end)

  it("keep the letters of a text", function()
    assert.same({ '1. Return "é\\n".' }, steps 'dec $f : text\ndef $f = "é\\n"')
  end)

  it("match a nested or iterated pattern at once", function()
    assert.same(
      { '1. money* must have the form (CHECK "me" n)*.', "2. Return n*." },
      steps 'dec $f(money*) : nat*\ndef $f((CHECK "me" n)*) = n*'
    )
    assert.same(
      { "1. money must be DIME.", "2. Return 10." },
      steps "dec $f(money) : nat\ndef $f(DIME) = 10"
    )
  end)

  it("say what a pattern tests without showing it", function()
    local text =
      "syntax box = | BAG | BOX int nat?\ndec $f(box) : nat\ndef $f(BOX n n_a) = $(n + n_a)"
    assert.same(
      "1. box must have the form BOX n n_a, and n must be a natural number, "
        .. "and n_a must be present.",
      steps(text)[1]
    )
  end)

  it("say which variables of a pattern are compared", function()
    local text = "dec $f(text, money) : nat\ndef $f(t, CHECK t n) = n"
    assert.same("1. money must have the form CHECK t n, with the same t.", steps(text)[1])
  end)

  it("test for a meta-type without the word `type`", function()
    assert.same(
      { "1. money must be a coin.", "2. Return money." },
      steps "dec $f(money) : coin\ndef $f(coin) = coin"
    )
    local text = 'syntax paper hint(prose "paper money") = | NOTE nat\n'
      .. "dec $f(money) : bool\ndef $f(money) = money <: paper"
    assert.same({ "1. Return whether money is paper money." }, steps(text))
  end)

  it("try only what can fail", function()
    local text = [[
dec $partial(nat) : nat
def $partial(0) = 1
dec $total(nat) : nat
def $total(n) = n
dec $f(money) : nat
def $f(NOTE n) = $partial(n)
def $f(CHECK _ n) = $total(n)
def $f(_) = 0 -- otherwise]]
    assert.same({
      "1. If money has the form NOTE n, try to return $partial(n); if that fails, go on.",
      "2. If money has the form CHECK _ n, return $total(n).",
      "3. Otherwise, return 0.",
    }, steps(text))
  end)

  it("unwrap an option where it is used", function()
    local start = "dec $g(nat) : nat?\ndec $f(nat) : nat\n"
    assert.same(
      { "1. Return $g(n), which must be present." },
      steps(start .. "def $f(n) = n_a -- if n_a = $g(n)")
    )
    assert.same(
      { "1. Let n_a be $g(n), which must be present.", "2. Return n_a * n." },
      steps(start .. "def $f(n) = $(n_a * n) -- if n_a = $g(n)")
    )
  end)

  it("put a silent atom as a word", function()
    local text = "syntax word = | `NUMBER nat | `EMPTY\n"
      .. "dec $f(word) : word\ndef $f(`NUMBER n) = `EMPTY -- if n = 0"
    assert.same(
      { "1. word must be a number; call it n.", "2. n must be 0.", "3. Return empty." },
      steps(text)
    )
  end)

  it("leave out debug premises", function()
    assert.same({ "1. Return n." }, steps "dec $f(nat) : nat\ndef $f(n) = n -- debug n")
  end)
end)

describe("a call", function()
  local START = [[
dec $half(nat) : nat hint(prose_in "the half of" %0)
dec $twice(nat) : nat hint(prose_in %0 "doubled")
dec $odd(nat) : bool hint(prose_true %0 "is odd")
def $odd(n) = $(n \ 2 = 1)
]]

  it("that is used once has no name", function()
    local text = "dec $f(nat) : bool\ndef $f(n) = b \\/ ~$odd(n) -- if b = $odd($half(n))"
    assert.same({ "1. Return whether the half of n is odd or n is not odd." }, steps(START .. text))
  end)

  it("that may fail is not left for a reader to skip", function()
    local text = "dec $f(nat) : bool\ndef $f(n) = n = 0 \\/ $half(n) = 1"
    assert.same(
      { "1. Let n' be the half of n.", "2. Return whether n is 0 or n' is 1." },
      steps(START .. text)
    )
  end)

  it("that may fail is not left in a branch that is not taken", function()
    local text = [[
dec $pick(bool, nat, nat) : nat hint(prose_in %1 "if" %0#", else" %2)
dec $f(nat) : nat
def $f(n) = $pick(n = 0, 0, $half(n))]]
    assert.same(
      { "1. Let n' be the half of n.", "2. Return 0 if n is 0, else n'." },
      steps(START .. text)
    )
  end)

  it("has parentheses where its end would not show", function()
    local text = START .. "dec $f(nat) : nat\ndef $f(n) = "
    assert.same({ "1. Return the half of (n doubled)." }, steps(text .. "$half($twice(n))"))
    assert.same({ "1. Return (the half of n) doubled." }, steps(text .. "$twice($half(n))"))
    assert.same(
      { '1. Return "a" followed by (the mix of t and t) followed by "b".' },
      steps [[
dec $mix(text, text) : text hint(prose_in "the mix of" %0 "and" %1)
dec $f(text) : text
def $f(t) = "a" ++ $mix(t, t) ++ "b"]]
    )
    assert.same({ "1. Return the half of (n + 1)." }, steps(text .. "$half($(n + 1))"))
  end)

  it("gets a step of its own rather than nest them, and a name that captures nothing", function()
    local text = "dec $f(nat) : nat\ndef $f(n) = $twice($half($twice($half(n))))"
    assert.same(
      { "1. Let n' be (the half of n) doubled.", "2. Return (the half of n') doubled." },
      steps(START .. text)
    )
  end)

  it("inside very many others takes little time, though a hint repeats it", function()
    local text = 'dec $g(nat) : nat hint(prose_in "the sum of" %0 "and" %0)\n'
    local nested = ("dec $f(nat) : nat\ndef $f(n) = %sn%s"):format(("$g("):rep(40), (")"):rep(40))
    assert.is_true(#steps(text .. nested) >= 10)
  end)

  it("under an iterator says what it runs over", function()
    local text = "dec $f(nat*, nat*) : nat*\ndef $f(n*, n_a*) = $half($(n + n_a))*"
    assert.same(
      { "1. Return [the half of (n + n_a), for each n in n* and the corresponding n_a in n_a*]." },
      steps(START .. text)
    )
  end)
end)

describe("a relation", function()
  local RELATIONS = [[
relation Rich: |- money
  hint(input %0)
relation Pay: money |- nat : money bool
  hint(input %0 %1)
  hint(prose_in "paying" %1 "from" %0)
  hint(prose_out "the change" %2#", and whether it was enough," %3)
]]

  it("names only the outputs that are used", function()
    local text = RELATIONS
      .. [[
rule Pay/twice: money |- 2 : money_b true
  -- Pay: money |- 1 : money_a _
  -- Pay: money_a |- 1 : money_b b
  -- Pay: money_b |- 0 : _ _]]
    assert.same({
      "Paying 2 from money:",
      "1. Let the change money_a be the result of paying 1 from money.",
      "2. Let the change money_b be the result of paying 1 from money_a.",
      "3. Paying 0 from money_b must succeed.",
      "4. Return the change money_b, and whether it was enough, true.",
    }, lines(text, "Pay/twice"))
  end)

  it("passes on the result of its last premise", function()
    local text = RELATIONS
      .. "rule Pay/on: money |- _ : money_a b -- Rich:/ |- money -- Pay: money |- 1 : money_a b"
    assert.same(
      { "1. Rich: |- money must not hold.", "2. Return the result of paying 1 from money." },
      steps(text, "Pay/on")
    )
  end)

  it("without outputs says where it fails, and not where it ends", function()
    local text = RELATIONS
      .. [[
rulegroup Rich {
  rule Rich/note: |- NOTE n -- if $(n > 9)
  rule Rich/check: |- CHECK t _ -- if ~(t <- ["", "me"])
}]]
    assert.same({
      "Rich: |- money holds if these steps succeed:",
      "1. If money has the form NOTE n, n must be greater than 9.",
      '2. Otherwise, if money has the form CHECK t _, t must be neither "" nor "me".',
      "3. Otherwise, fail.",
    }, { table.unpack(lines(text, "Rich"), 2) })
  end)

  it("compares an input with the content of an earlier one", function()
    local text = "relation In: nat? |- nat hint(input %0 %1)\nrule In/it: n |- n"
    assert.same({ "1. n? must be equal to n'." }, steps(text, "In/it"))
  end)

  it("shows a repeated input in the heading", function()
    local text = 'relation Same: nat ~~ nat hint(prose_true %0 "is" %1)\nrule Same/it: n ~~ n'
    assert.same({ "n is n:", "1. Nothing more is required." }, lines(text, "Same/it"))
  end)
end)

describe("hints", function()
  it("name the fields of a case, and describe it", function()
    local text = [[
syntax loan = LOAN nat text money
  hint(prose "a loan of" %0 "by" %1 "on" %2) hint(prose_fields "sum" "lender" "pledge")
dec $f(loan) : loan
def $f(loan) = LOAN n "x" money -- if LOAN n _ money = loan]]
    assert.same({
      "1. Let n and money be the sum and the pledge of loan.",
      '2. Return a loan of n by "x" on money.',
    }, steps(text))
  end)

  it("quantify a condition under an iterator", function()
    local text = [[
dec $any(bool*) : bool hint(prose_true "one of" %0 "is true") hint(prose_each %0 "for some" %1)
def $any(b*) = true <- b*
dec $f(nat*, bool*) : bool
def $f(n*, b*) = $any((n = 0 \/ n = 2)*) /\ $any(b*)]]
    assert.same(
      { "1. Return whether ((n is 0 or n is 2) for some n in n*) and one of b* is true." },
      steps(text)
    )
  end)

  it("show where a negated quantifier ends, and what it runs over", function()
    local start = [[
dec $all(bool*) : bool hint(prose_true "all of" %0 "hold") hint(prose_each %0 "for every" %1)
dec $keep(bool*, nat*) : nat*
  hint(prose_in %1 "kept by" %0) hint(prose_each "those of" %1 "for which" %0)
]]
    assert.same(
      { "1. Return whether it is not so that (n is 0 for every n in n*)." },
      steps(start .. "dec $f(nat*) : bool\ndef $f(n*) = ~$all((n = 0)*)")
    )
    local text = start .. "dec $f(nat*, nat*) : nat*\ndef $f(n*, n_a*) = $keep((n = 0)*, "
    assert.same({ "1. Return those of n* for which n is 0." }, steps(text .. "n*)"))
    assert.same(
      { "1. Return those of n_a* for which n is 0, taking the corresponding n in n*." },
      steps(text .. "n_a*)")
    )
  end)

  it("hide no input that the steps use", function()
    local text = 'dec $f(nat, text) : nat hint(prose_in "more than" %0)\ndef $f(n, t) = $(n + |t|)'
    assert.same("More than n (given t):", lines(text)[1])
  end)

  it("hide no slot that is bound or compared", function()
    local text = [[
syntax debt = | NONE | LOAN nat text hint(prose "a loan of" %0)
dec $f(debt) : text
def $f(LOAN _ t) = t]]
    assert.same("1. debt must have the form LOAN _ t.", steps(text)[1])
    text = text:gsub("LOAN _ t%) = t", 'LOAN 1 "me") = ""')
    assert.same('1. debt must be LOAN 1 "me".', steps(text)[1])
  end)

  it("that do not fit are reported once, and ignored", function()
    local spec = helper.load [[
syntax p = P nat nat hint(prose_fields "x")
dec $f(p) : nat
def $f(p) = $(n + n_a) -- if P n _ = p -- if P _ n_a = p]]
    local warnings = {}
    local text = prose.render(spec, {
      renderer = "plain",
      warn = function(warning)
        table.insert(warnings, warning.line .. ": " .. warning.message)
      end,
    })
    assert.matches("1. Let P n _ be p.", text)
    assert.same({ "6: this hint names 1 fields, but the case has 2 slots" }, warnings)
  end)
end)
