local helper = require "tests.prose.helper"

local lines, steps = helper.lines, helper.steps

describe("steps", function()
  it("make a case analysis of clauses, with Else where it is total", function()
    local text = [[
dec $f(money) : nat
def $f(NOTE n) = n
def $f(CHECK _ _) = 0
def $f(coin) = 1]]
    assert.same({
      ". If let +NOTE+ n be money:",
      " .. Return n.",
      ". Else if money matches pattern CHECK %  %:",
      " .. Return 0.",
      ". Else:",
      " .. Return 1.",
    }, steps(text))
  end)

  it("keep the last condition of an analysis that is not total, also before Otherwise", function()
    local text = "dec $f(nat) : nat\ndef $f(1) = 5\ndef $f(2) = 6\ndef $f(n) = n -- otherwise"
    assert.same({
      ". If nat is equal to 1:",
      " .. Return 5.",
      ". Else if nat is equal to 2:",
      " .. Return 6.",
      ". Otherwise:",
      " .. Return nat.",
    }, steps(text))
  end)

  it("take true and false for complements, and append a returned boolean", function()
    assert.same(
      { ". If bool is equal to true: return false.", ". Else: return true." },
      steps "dec $f(bool) : bool\ndef $f(true) = false\ndef $f(false) = true"
    )
  end)

  it("test an included case for its origin, then for its shape", function()
    assert.same({
      ". Check that money has type coin.",
      ". Let coin be money.",
      ". Check that coin is DIME.",
      ". Return 10.",
    }, steps "dec $f(money) : nat\ndef $f(DIME) = 10")
  end)

  it("say Check only for the last and only If of a level", function()
    local text = [[
dec $f(nat) : nat
def $f(n) = n_a -- if n_a = $(n * 2) -- if $(n_a > 3)
def $f(n) = n_b -- if n_b = $(n * 3) -- if $(n_b > 4)]]
    assert.same({
      ". Let n~a~ be n * 2.",
      ". If n~a~ is greater than 3:",
      " .. Return n~a~.",
      ". Let n~b~ be n * 3.",
      ". If n~b~ is greater than 4:",
      " .. Return n~b~.",
    }, steps(text))
  end)

  it("tell a comparison with the empty list from a pattern", function()
    local start = "dec $f(nat*) : nat\n"
    assert.same(
      ". Check that n* is equal to ·.",
      steps(start .. "def $f(n*) = 0 -- if n* = eps")[1]
    )
    assert.same(". Check that nat* is an empty list.", steps(start .. "def $f(eps) = 0")[1])
  end)

  it("unwrap an option in one step, unless the option is used again", function()
    local start = "dec $g(nat) : nat?\ndec $f(nat) : (nat, nat?)\n"
    assert.same(
      { ". Let n~a~ be xref:option_get[*!*] xref:g[$g(n)].", ". Return ( n~a~, · )." },
      steps(start .. "def $f(n) = (n_a, eps) -- if n_a = $g(n)")
    )
    assert.same({
      ". Let n~o~^?^ be xref:g[$g(n)].",
      ". Check that n~o~^?^ is defined.",
      ". Let n~a~ be n~o~^?^.",
      ". Return ( n~a~, n~o~^?^ ).",
    }, steps(start .. "def $f(n) = (n_a, n_o?) -- if n_o? = $g(n) -- if n_a = n_o?"))
  end)

  it("lift nested calls, with names that capture nothing", function()
    local text = "dec $g(nat) : nat\ndec $f(nat) : nat\ndef $f(nat) = $($g($g(nat)) + 1)"
    assert.same({
      ". Let nat'' be xref:g[$g(nat)].",
      ". Let nat' be xref:g[$g(nat'')].",
      ". Return nat' + 1.",
    }, steps(text))
  end)

  it("lift a call only out of the iterations that it depends on", function()
    local text = [[
dec $g(nat) : nat
dec $f(nat, nat*) : nat*
def $f(n_c, n*) = $($g(n) + $g(n_c))*]]
    assert.same({
      ". Let nat* be the list obtained by repeating:",
      " ** Let nat be xref:g[$g(n)].",
      "for each n in n*",
      ". Let nat' be xref:g[$g(n~c~)].",
      ". Return ( nat + nat' )*.",
    }, steps(text))
  end)

  it("take apart a pattern that can fail under an iterator", function()
    assert.same({
      ". Check that money matches pattern CHECK %  %, for all money in money*.",
      ". Let n* be the list and text* be the list obtained by repeating:",
      " ** Let +CHECK+ text n be money.",
      "for each money in money*",
      '. Check that text is equal to "me", for all text in text*.',
      ". Return n*.",
    }, steps 'dec $f(money*) : nat*\ndef $f((CHECK "me" n)*) = n*')
  end)

  it("name a wildcard after its type once it is used", function()
    local text = "dec $f(money) : nat\ndef $f(CHECK _ 0) = 0\ndef $f(CHECK t n) = |t|"
    assert.same(". Let +CHECK+ text nat be money.", steps(text)[2])
  end)

  it("leave out debug premises", function()
    assert.same({ ". Return n." }, steps "dec $f(nat) : nat\ndef $f(n) = n -- debug n")
  end)
end)

describe("hints", function()
  local RELATIONS = [[
relation Rich: |- money
  hint(input %0)
relation Pay: money |- nat : money
  hint(input %0 %1)
  hint(prose_in "paying" %1 "from" %0)
  hint(prose_out "\nthe change" %2)
]]

  it("describe a relation, and break a long line before the call", function()
    local text = RELATIONS .. "rule Pay/twice: money |- 2 : money_a -- Pay: money |- 1 : money_a"
    assert.same({
      "xref:Pay[Paying 2 from money]:",
      ". Let the change money~a~ be",
      "* the result of xref:Pay[paying 1 from money].",
      ". Result in ",
      "* the change money~a~.",
    }, lines(text, "Pay/twice"))
  end)

  it("are not needed to keep a negation", function()
    local text = RELATIONS .. "rule Pay/poor: money |- _ : money -- Rich:/ |- money"
    assert.same(". Check that xref:Rich[+|-+ money] does not hold.", steps(text, "Pay/poor")[1])
  end)

  it("show a repeated input in the heading", function()
    local text = [[
relation Same: nat ~~ nat
  hint(input %0 %1) hint(prose_true %0 "is" %1)
rule Same/it: n ~~ n]]
    assert.same(
      { "xref:Same[n is n when]:", ". Then, the relation holds." },
      lines(text, "Same/it")
    )
  end)

  it("name the fields of a case, and describe it outside code", function()
    local text = [[
syntax loan = LOAN nat text money
  hint(prose "a loan of" %0) hint(prose_fields "sum" "lender" "pledge")
dec $f(loan) : loan
def $f(loan) = LOAN n "x" money -- if LOAN n _ money = loan]]
    assert.same(". Let n and money be the sum and the pledge of loan.", steps(text)[1])
    assert.same(". Return xref:loan[a loan of n].", steps(text)[2])
  end)

  it("need both forms for a boolean function", function()
    local text = 'dec $f(nat) : bool hint(prose_true %0 "is odd")\ndef $f(n) = n = 1'
    assert.same("xref:f[$f(n)]", lines(text)[1])
  end)

  it("are refused with their place if they do not fit", function()
    assert.error_matches(function()
      lines 'dec $f(nat) : nat\n  hint(prose_in "twice" %1)'
    end, "rules.watsup:7:3: error: this hint has hole %%1")
    assert.error_matches(function()
      lines [[
syntax p = P nat nat hint(prose_fields "x")
dec $f(p) : nat
def $f(p) = n -- if P n _ = p]]
    end, "rules.watsup:6:.*names 1 fields, but the case has 2 slots")
  end)
end)

describe("a link", function()
  local START = 'dec $g(nat) : nat hint(prose_in "half" %0)\ndec $h<X>(X) : X\ndec $f(nat*) : nat\n'

  it("changes its form around square brackets, and is dropped around both kinds", function()
    assert.same({ ". Return <<g,half n*[0]>>." }, steps(START .. "def $f(n*) = $g(n*[0])"))
    assert.same({ ". Return $h<nat>(n*[0])." }, steps(START .. "def $f(n*) = $h<nat>(n*[0])"))
  end)

  it("holds no other", function()
    local text = START .. "def $f(n*) = 0 -- if $g($g(1)) = 0"
    assert.same(". Check that xref:g[half half 1] is equal to 0.", steps(text)[1])
  end)
end)
