-- All errors of a specification in one run, its warnings, advice for newcomers, and the prelude.

local helper = require "tests.meta.helper"
local p4spectec = require "p4spectec"
local support = require "tests.support"

---The errors of a text must be on just the lines that end in `;; !`.
local function errors_as_marked(text)
  local marked, found, number = {}, {}, 0
  for line in text:gmatch "(.-)\n" do
    number = number + 1
    marked[#marked + 1] = line:find ";; !$" and number or nil
  end
  local _, failure = helper.load(text)
  local report = {}
  for index, diagnostic in ipairs(failure.diagnostics) do
    found[index], report[index] = diagnostic.line, tostring(diagnostic)
  end
  assert.same(marked, found, table.concat(report, "\n"))
  return failure
end

describe("the errors of a specification", function()
  it("come in source order, and the failure is the first syntax error", function()
    local failure = errors_as_marked [[
dec $f(nat) : nat
def $f(0) = true ;; !
def $f(1) = $(1 + ) ;; !
def $f(2) = m ;; !
def $f(n) = n
  -- if n == 3 ;; !
def $f(n) = $g(n) ;; !
]]
    assert.equal(3, failure.line)
  end)

  it("leave out the uses of a declaration that failed", function()
    errors_as_marked [[
syntax a, b
syntax a = | A b
relation R: |- a hint(input %0)
syntax b = { X natt } ;; !
rule R: |- A ({ X 1 })
var x : nott ;; !
dec $f(nat) : tex ;; !
def $f(n) = "a"
dec $g(nat) nat ;; !
dec $h(nat) : nat
def $h(0) = $g(1)
def $h(x_1) = 1
def $h(n) = $nowhere($f(n)) ;; !
dec $h(text) : text ;; !
def $h("a") = "b"

sintax c = | C ;; !
dec $k(c) : nat
def $k(C) = 1
]]
  end)

  it("pass over only the rules that use a faulty case", function()
    errors_as_marked [[
syntax e =
  | NUM nat
  | ADD e ee ;; !
  | NEG ex ;; !
relation R: |- e : nat hint(input %0)
rule R/add: |- ADD e_1 e_2 : 0
rule R/neg: |- NEG e : 0
rule R/num: |- NUM n : true ;; !
]]
  end)

  it("do not blame a definition that a syntax error cut short", function()
    errors_as_marked [[
dec $f(nat) : nat
def $f(n) = m
  -- if n = 1 && n = 2 ;; !
  -- if m = n
def $f(n) = m

  -- if m = n ;; !
(; def $f(n) = ;)
def $f(n) = s ;; !
]]
  end)

  it("are found in each rule of a group", function()
    errors_as_marked [[
relation R: |- nat hint(input %0)
rulegroup R/a {
  rule R/if: |- 0 ;; !
  rule R/b: |- 1
  rule R/c: |- ) ;; !
  rule R/d: |- 2
}
rule R/b: |- true ;; !
rulegroup R/e {
  rule R/f: |- true ;; !
  rule R/g: |- 1
  rule R/h: |- m -- if m = z_1 z_2 ;; !
}
]]
  end)

  it("are all printed by a command", function()
    local folder <close> = support.folder()
    local path = folder.write("a.watsup", "var a : b\nvar c : d\n")
    local status, _, errors = support.run("elab " .. path)
    assert.equal(2, status)
    assert.matches("a.watsup:1:9: error.*a.watsup:2:9: error", errors)
  end)
end)

describe("advice:", function()
  for text, advice in pairs {
    ["def $f(n) = 1 -- if n == 1"] = "equality is `=`",
    ["def $f(n) = 1 -- if $(n != 1)"] = "inequality is `=/=`",
    ["def $f(n) = 1 -- if true && true"] = "conjunction is `/\\`",
    ["def $f(n) = 1 -- if true || true"] = "disjunction is `\\/`",
    ["// note"] = "a comment starts with `;;`",
    ["syntax t = A // note"] = "a comment starts with `;;`",
    ["def $f(n1) = 1"] = "write `n_1`",
    ["var N : nat def $f(N1') = 1"] = "write `N_1'`",
    ["relation R: nat => nat"] = "write '=>', or use one of the arrows",
    ["syntax t = | A | t + t"] = "write '+'",
    ["syntax t = | A | t `<- t"] = "write '<-'",
    ["syntax t = | A | t `~> t"] = "write '~>'",
    ["syntax t = | A | t `< t"] = "less-than as an atom is '<'",
    ["syntax t = | A | `\\ t"] = "write '\\'",
    ["rule R/var: |- 1"] = "`var` is a keyword: write `var_`",
  } do
    it(text, function()
      local _, failure = helper.load("dec $f(nat) : nat\n" .. text)
      support.contains(failure.message, advice)
    end)
  end
end)

describe("a warning", function()
  local function warnings(text)
    local messages = {}
    for index, warning in ipairs(assert(helper.load(text)).warnings) do
      messages[index] = warning.message
    end
    return table.concat(messages, "\n")
  end

  it("tells of a variable that is never used", function()
    local function of(clause)
      return warnings("dec $f(int, int) : int def $f" .. clause)
    end
    support.contains(of "(z, _) = z_1 -- if z_1 = z -- if z_2 = z_1", "one `z_1` meant to be `z_2`")
    support.contains(of "(z_1, z_2) = $(z_1 + z_1)", "`z_2` is bound and never used")
    support.contains(of '(z, _) = z -- if s = "a"', "`s` is bound and never used")
    assert.equal("", of "(z_1, z_2) = z_1")
    assert.equal("", of "(z, z) = 0")
    assert.equal("", of "(z, _) = z -- if n = z")
  end)

  it("tells of a case that no rule matches", function()
    local rules = [[
syntax v = | A | B   syntax e = | v | C nat | D e
relation R: |- e : nat hint(input %%0) %s
rule R/v: |- v : 0   rule R/c: |- C 1 : 0
]]
    support.contains(warnings(rules:format ""), "no rule of `R` matches the case `D e` of `e`")
    assert.equal("", warnings(rules:format "hint(partial)"))
    assert.equal("", warnings(rules:format "" .. "rule R/d: |- _ : 1 -- otherwise"))
    assert.equal("", warnings "syntax e = | A | B relation R: |- e hint(input %0) rule R: |- A")
  end)

  it("is given again when the specification comes from the cache", function()
    local text = (";; padding, to be cached\n"):rep(2000) .. "dec $f : nat def $f = 1 -- if n = 2"
    for _ = 1, 2 do
      support.contains(warnings(text), "`n` is bound and never used")
    end
  end)

  it("stands for very many of its kind", function()
    local folder <close> = support.folder()
    local path =
      folder.write("a.watsup", "dec $f : nat\n" .. ("def $f = 1 -- if nat = 2\n"):rep(30))
    local function count(arguments)
      local _, _, errors = support.run(arguments .. " " .. path)
      return select(2, errors:gsub("warning:", ""))
    end
    assert.equal(1, count "elab")
    assert.equal(30, count "elab --all-warnings")
    assert.equal(0, count "eval '$f' --spec")
  end)

  it("is not given for the bundled rules or the examples", function()
    assert.same({}, p4spectec.load().warnings)
    assert.same({}, p4spectec.load("examples/while").warnings)
    assert.same({}, p4spectec.load("examples/lambda").warnings)
  end)
end)

describe("the prelude", function()
  local AGE = [[
dec $age(text) : nat?
def $age(s) = $find_map<text, nat>($add_map<text, nat>(`{ eps }, "Ada", 36), s)
]]

  it("supplies what is not declared, whatever the other names are", function()
    local own = "syntax set<K> = `{ K* } syntax K = nat var V : nat syntax T = text\n"
    for _, text in ipairs { AGE, own .. AGE, (";; padding, to be cached\n"):rep(2000) .. AGE } do
      for _ = 1, 2 do
        assert.same({ "36" }, assert(helper.load(text)):eval("$age", { '"Ada"' }))
      end
    end
  end)

  it("has each builtin with the engine's signature", function()
    local uses, names = {}, {}
    local text = require("p4spectec.meta.prelude").file.text
    for name, signature in text:gmatch "builtin dec (%$[%w_]+)([^:]*: [^h\n]*)" do
      local parameters = signature:match "^%b<>" or ""
      local inputs = signature:sub(#parameters + 1):match "^%b()" or "()"
      local arguments = inputs:sub(2, -2):gsub("[%l]+%b<>%*", "eps"):gsub("%l+%b<>", "`{ eps }")
      arguments = arguments:gsub("%b()%*", "eps"):gsub("[%w_]+%*", "eps"):gsub("text", '"1"')
      arguments = arguments:gsub("%u_", "1"):gsub("[ni][an]t", "1")
      names[#names + 1] = "$use" .. #names
      local use = "dec %s : bool def %s = true -- if _ = %s%s(%s)"
      uses[#names] =
        use:format(names[#names], names[#names], name, parameters:gsub("%u_", "nat"), arguments)
    end
    local spec = assert(helper.load(table.concat(uses, "\n")))
    assert.is_true(#names > 40)
    for _, name in ipairs(names) do
      local _, failure = spec:call(name)
      assert.is_true(not failure or failure.kind == "failure", tostring(failure))
    end
  end)

  it("leaves a name to the specification that declares it", function()
    assert.truthy(helper.load "syntax map = nat dec $rev_(map) : map def $rev_(n) = n")
    local _, failure = helper.load "dec $f(map) : nat\nsyntax map = nat"
    assert.equal("type `map` is not declared before this point", failure.message)
    _, failure = helper.load "syntax pair = nat\nsyntax env = map<text, nat>"
    assert.equal(2, failure.line)
    support.contains(failure.message, "type `pair` takes 0 type arguments")
  end)

  it("has no relations", function()
    local _, failure = helper.load "dec $f(nat) : nat def $f(n) = n -- map: n"
    assert.equal("relation `map` is not declared before this point", failure.message)
  end)
end)

describe("--explain", function()
  it("shows the values in the premise that failed", function()
    local folder <close> = support.folder()
    local path = folder.write(
      "a.watsup",
      [[
relation R: |- nat* : text : nat hint(input %0 %1 %2)
rule R: |- nat* : text : nat_most -- (if $(nat < nat_most))*
]]
    )
    local _, _, errors = support.run([[eval --explain R '[1, 7]' '"a"' 5 --spec ]] .. path)
    assert.matches("nat = 7\n +nat%* = %[ ?1, 7 ?%]\n +nat_most = 5\n$", errors)
  end)
end)
