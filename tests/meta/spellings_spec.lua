local helper = require "tests.meta.helper"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local PAPER = [[
syntax e = | `EMPTY | e `+ e | `_ | ``[ nat ``] | CALL `< nat > `( e* ) | `{ e `: e }
dec $f(e) : e
def $f(`EMPTY) = CALL `< 1 > `( [ `_ `+ `EMPTY, ``[ 2 ``] ] )
def $f(`{ e `: _ }) = e
]]

local CURRENT = [[
syntax e = | _EMPTY | e '+' e | '_' | '[' nat ']' | CALL `< nat `> `( e* `) | `{ e ':' e `}
dec $f(e) : e
def $f(_EMPTY) = CALL `< 1 `> `( [ '_' '+' _EMPTY, '[' 2 ']' ] `)
def $f(`{ e ':' _ `}) = e
]]

local function load(text)
  local spec, failure = helper.load(text)
  return (assert(spec, tostring(failure)))
end

local function refusal(text)
  return tostring(select(2, helper.load(text)))
end

describe("the spellings of atoms", function()
  it("give the same shapes", function()
    for _, spec in ipairs { load(PAPER), load(CURRENT) } do
      local call = spec:call("f", "`EMPTY")
      local sum, index = call[2][1], call[2][2]
      assert.same(
        { "CALL < _ > ( _ )", "_ + _", "`_", "`EMPTY", "[ _ ]" },
        { call:shape(), sum:shape(), sum[1]:shape(), sum[2]:shape(), index:shape() }
      )
    end
  end)

  it("are both read by any specification, which answers in its own", function()
    for _, input in ipairs { "`EMPTY", "_EMPTY" } do
      local paper, current = load(PAPER):eval("$f", { input }), load(CURRENT):eval("$f", { input })
      assert.same({ "CALL `< 1 > `( [`_ `+ `EMPTY, ``[ 2 ``]] )" }, paper)
      assert.same({ "CALL `< 1 `> `( ['_' '+' _EMPTY, '[' 2 ']'] `)" }, current)
    end
  end)

  it("stay in listings, also from the cache", function()
    for _ = 1, 2 do
      local spec = load(CURRENT)
      assert.matches("def $f(`{ e ':' _ `}) = e", spec:il(), 1, true)
      assert.matches("_EMPTY", spec:sl(), 1, true)
      assert.is_nil((spec:il() .. spec:sl()):find "`[%u+:_]")
    end
  end)

  it("stay in messages", function()
    assert.matches("_EMTPY", refusal(CURRENT .. "def $f(_EMTPY) = _EMPTY"), 1, true)
    assert.matches("`_A '+' _`", refusal "syntax a = | _A '+' nat | _A '+' int", 1, true)
    local rows = "syntax a = | _A | _B\ntbl dec $t(a) : bool\ntbl def $t = | _A => true"
    assert.matches("matches `_B`", refusal(rows), 1, true)
    assert.matches("expected ``)`, but found ``]`", refusal "syntax a = `( nat `]", 1, true)
    assert.matches("not closed on its line", refusal "syntax a = '+\n'", 1, true)
  end)

  it("keep apart any two symbols in quotes", function()
    local spec = load [[
      syntax a = | IF | 'IF' | 'if' | 'a b' | 'a' 'b' | '' | '`IF' | _IF | '<-' | '"' | ';;'
      syntax set<T> = `{ T* `}
      builtin dec $union_set<T>(set<T>, set<T>) : set<T>
      dec $all : set<a>
      def $all = $union_set<a>(
        `{ [ IF, 'IF', 'if', 'a b', 'a' 'b', '' ] `}, `{ [ '`IF', _IF, '<-', '"', ';;', 'if' ] `})
    ]]
    local shapes = {}
    for index = 1, #spec:call("all")[1] do
      shapes[index] = spec:call("all")[1][index]:shape()
    end
    local sorted = { '"', "''", ";;", "<-", "'IF'", "'`IF'", "a b", "'a b'", "if", "IF", "`IF" }
    assert.same(sorted, shapes)
  end)

  it("have `:=`, and still a colon before an arrow", function()
    local spec = load [[
      relation Set: |- nat := nat hint(input %0)
      rule Set/text: |- n := $(n + 1)
      relation Arrow:==> nat
      rule Arrow:==> 1
    ]]
    assert.equal(3, spec:run("Set", 2))
    assert.is_true(spec:run("Arrow", 1))
  end)

  it("leave `_F` the name of a function or relation", function()
    local spec = load "dec $_F(nat) : nat def $_F(n) = n relation _R: |- nat rule _R: |- $_F(1)"
    assert.is_true(spec:run("_R", 1))
  end)
end)

describe("a folder of rules", function()
  it("may hold .spectec files", function()
    local folder <close> = support.folder()
    folder.write("1.spectec", "dec $f : nat")
    local path = folder.write("2.watsup", "def $f = 1")
    assert.equal(1, assert(p4spectec.load(path:match "^.*/")):call "f")
  end)
end)
