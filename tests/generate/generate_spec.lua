local generate = require "p4spectec.generate"
local lfs = require "lfs"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local WHILE = lfs.currentdir() .. "/examples/while"
local FROM_WHILE = ("p4spectec generate --spec %s %s/programs/*.while "):format(WHILE, WHILE)

local SEED = [[
#include <core.p4>
#include "beside.p4"
control c(inout h x) {
  action a(bit<8> v) { x.f = v + 1; }
  table t { key = { x.f : exact; } actions = { a; } }
  apply { if (x.f[3:0] == 1) { t.apply(); } }
}
]]

describe("generate", function()
  it("writes small programs that are rejected for the reason that they give", function()
    local folder <close> =
      support.folder { ["a.p4"] = SEED, ["beside.p4"] = "header h { bit<8> f; }" }
    local result = assert(
      generate.run(folder.path .. "/a.p4", { output = folder.path .. "/out", mutants = 100 })
    )
    assert.equal(100, result.mutants)
    assert.is_true(#result.files >= 5 and result.after >= result.before + #result.files)
    assert.equal(result.targets - result.after, #result.remaining)
    for _, path in ipairs(result.files) do
      local text, _, problem = support.read(path), p4spectec.check(path)
      assert.equal("failure", problem.kind)
      assert.is_truthy(problem.derivation)
      local without_advice = problem.message:gsub("; the program is accepted with .*", "")
      support.contains(text, "// must be rejected: " .. without_advice .. "\n// by ")
      support.contains(text, "\n#include <core.p4>\n")
      assert.is_nil(text:find "beside")
    end
  end)

  it("gives the same files for one seed, with any workers", function()
    local line = "%s -o a -j 1 --mutants 900 && %s -o b -j 3 --mutants 900 && diff -r a b && "
      .. "%s -o c --seed 1 --mutants 900 && ! diff -r a c"
    assert.equal(0, (support.sh(line:format(FROM_WHILE, FROM_WHILE, FROM_WHILE))))
  end)

  it("sees the same rules fire, whatever calls the engine has learnt to remember", function()
    local folder <close> = support.folder {
      ["a.watsup"] = [[
var n : nat
dec $count(nat) : nat
def $count(0) = 0
def $count(n) = $count(n_less) -- if n_less = $(n - 1)
dec $costly(nat) : nat
def $costly(n) = $count(n)
dec $f(nat) : nat
def $f(n) = 1 -- if $costly(n) = 1
def $f(n) = 0 -- if $costly(n) = 0
]],
    }
    local spec = assert(p4spectec.load(folder.path, { coverage = true }))
    local function firings()
      spec._engine:take_firings()
      assert.equal(0, spec:call("f", 100))
      return #spec._engine:take_firings(true)
    end
    assert.equal(firings(), firings())
  end)

  it("goes on from its folder, and tells what remains", function()
    local folder <close> = support.folder {}
    local _, first = folder.sh(FROM_WHILE .. "-o a --mutants 60")
    local _, second = folder.sh(FROM_WHILE .. "-o a --mutants 0")
    assert.matches("2%-typing.watsup:%d+: remains: premise %d of ", first)
    assert.equal(first:match "fail now: +(%d+)", second:match "failed before: +(%d+)")
    assert.not_equal(first:match "failed before: +(%d+)", second:match "failed before: +(%d+)")
    assert.equal(0, (folder.sh("mv a/reject moved && p4spectec test --spec " .. WHILE .. " moved")))
  end)

  it("gives each shard targets of its own", function()
    local line = "%s -o a --shard 1/2 --mutants 300 >log && "
      .. "%s -o b --shard 2/2 --mutants 300 >log && "
      .. "ls a/reject/* b/reject/* >log && (ls a/reject; ls b/reject) | sort | uniq -d"
    assert.same({ 0, "", "" }, { support.sh(line:format(FROM_WHILE, FROM_WHILE)) })
  end)

  it("keeps what it found when it is interrupted", function()
    local line = FROM_WHILE
      .. [[-o a -j 1 --seconds 100 & pid=$!
      until ls a/reject/*.while >log 2>&1; do sleep 0.1; done; kill -TERM $pid; wait $pid]]
    local status, stdout = support.sh(line)
    assert.equal(130, status)
    assert.matches("programs written: +[1-9]", stdout)
  end)

  it("finds a missing case, and sets apart an error of the rules", function()
    local folder <close> = support.folder {
      ["l/language.lua"] = [[
return require("p4spectec.language").define { extensions = { "e" }, start = "exp", check = "Ok" }]],
      ["l/a.watsup"] = [[
var n : nat
syntax exp = | ONE | TWO | HALF nat | NOT exp
relation Ok: |- exp : nat
  hint(input %0)
rule Ok/one: |- ONE : 1
rule Ok/half: |- HALF n : $(8 / n)
rule Ok/not: |- NOT exp : 0
]],
      ["a.e"] = "half 2",
    }
    local status, _, stderr = folder.sh "p4spectec generate --spec l a.e -o out --mutants 300"
    assert.same({ 0, "" }, { status, stderr })
    assert.matches("// by a missing case of Ok\ntwo\n$", folder.read "out/reject/Ok-none.e")
    assert.matches("^// no verdict: .*\nhalf 0\n$", (select(2, folder.sh "cat out/error/*")))
  end)

  it("makes a premise fail that only repeats a variable", function()
    local folder <close> = support.folder {
      ["l/language.lua"] = [[
return require("p4spectec.language").define { extensions = { "e" }, start = "exp", check = "Ok" }]],
      ["l/a.watsup"] = [[
var n : nat
syntax exp = | PAIR nat AND nat
relation Ok: |- exp : nat
  hint(input %0)
rule Ok/pair: |- exp : n
  -- if PAIR n AND n = exp
]],
      ["a.e"] = "pair 2 and 2",
    }
    local _, stdout = folder.sh "p4spectec generate --spec l a.e -o out --mutants 50"
    assert.matches("fail now: +1 of 1 ", stdout)
    support.contains(folder.read "out/reject/Ok-pair-1.e", "// by premise 1 of Ok/pair")
  end)

  it("says if the syntax does not print as the language's parser reads", function()
    local folder <close> = support.folder {
      ["l/language.lua"] = [[
local function parser(text) return text == "1" and { "ONE" } or nil end
return require("p4spectec.language").define {
  extensions = { "e" }, start = "e", parser = parser }]],
      ["l/a.watsup"] = "syntax e = | ONE | TWO",
      ["a.e"] = "1",
    }
    for _, command in ipairs { "generate -o out", "reduce --command true" } do
      local status, _, stderr = folder.sh(("p4spectec %s --spec l a.e"):format(command))
      assert.equal(2, status)
      support.contains(stderr, "printed by the spec's syntax, it does not parse")
    end
  end)

  it("says why it cannot start", function()
    local status, _, stderr =
      support.run("generate a.p4 -o out", { ["a.p4"] = "const bool a = b;" })
    assert.equal(2, status)
    support.contains(stderr, "none of the seeds is a valid program; a.p4: `b` is not declared")
    support.raises("`output` must name a folder", generate.run, "a.p4", {})
  end)
end)

describe("reduce", function()
  local FILES =
    { ["a.p4"] = SEED:gsub("v %+ 1", "v + true"), ["beside.p4"] = "header h { bit<8> f; }" }

  it("keeps the premise that fails", function()
    local folder <close> = support.folder(FILES)
    local _, before = p4spectec.check(folder.path .. "/a.p4")
    local text = assert(generate.reduce(folder.path .. "/a.p4"))
    local _, after = p4spectec.check(folder.write("b.p4", text))
    assert.same(
      { before.rule, before.derivation[#before.derivation].line },
      { after.rule, after.derivation[#after.derivation].line }
    )
    assert.is_nil(text:find "table" or text:find "if ")
  end)

  it("keeps the fault that the program had", function()
    local text = "const bool a = true; const bool b = a; const bool c = a; const bool d = absent;"
    assert.equal(
      "const bool d = absent;\n",
      select(2, support.run("reduce a.p4", { ["a.p4"] = text }))
    )
  end)

  it("keeps the status of a command", function()
    local status, stdout = support.run("reduce --command 'grep -q exact {}' a.p4", FILES)
    assert.equal(0, status)
    local expected =
      "#include <core.p4> control c() { table t { key = { true: exact; } } apply { } } "
    assert.equal(expected, (stdout:gsub("%s+", " ")))
  end)

  it("keeps the macros that steer a header", function()
    local text = "#define V1MODEL_VERSION 20200408\n#define N 1\n#include <v1model.p4>\n"
      .. "const PortId_t p = N + true;"
    local _, stdout = support.run("reduce a.p4", { ["a.p4"] = text })
    assert.matches("^#define V1MODEL_VERSION 20200408\n#include <v1model.p4>\nconst ", stdout)
  end)

  it("works on the official syntax", function()
    local files = { ["a.p4"] = "const bool a = true;; const bool b = 8w1; const bool c = true;" }
    local status, stdout = support.run('reduce --spec "$ROOT/tests/official/rules" a.p4', files)
    assert.equal(0, status)
    assert.matches("^const bool b = [^\n]*\n$", stdout)
  end)

  it("refuses what it cannot reduce", function()
    for arguments, message in pairs {
      ["good.p4"] = "the program is accepted",
      ["broken.p4"] = "syntax error",
      ["--command '' good.p4"] = "the command cannot be run: it is empty",
      ["--command 'grep \"a {}' good.p4"] = "the command cannot be run",
      ["--command ./absent good.p4"] = "the command cannot be run",
    } do
      local status, _, stderr =
        support.run("reduce " .. arguments, { ["good.p4"] = "", ["broken.p4"] = "const" })
      assert.equal(2, status)
      support.contains(stderr, message)
    end
  end)
end)

describe("test --command", function()
  it("judges by the exit status", function()
    local status, stdout = support.run([[test --json -j 1 --command 'sh {}' .]], {
      ["a b.p4"] = "exit 0",
      ["b.p4"] = "# must be rejected: it is\nexit 1",
      ["c.p4"] = "# must be rejected: it is not\nexit 0",
      ["d.p4"] = "kill -KILL $$",
    })
    local outcomes = {}
    for outcome in stdout:gmatch '"outcome":"(%a+)"' do
      outcomes[#outcomes + 1] = outcome
    end
    assert.same({ 2, { "pass", "pass", "fail", "error" } }, { status, outcomes })
    support.contains(stdout, '"command":"sh c.p4"')
  end)

  it("takes no slip in the command for a rejection", function()
    local files = { ["a b.p4"] = "# must be rejected: it is not\nexit 0" }
    assert.equal(1, (support.run([[test --command 'sh "{}"' .]], files)))
    assert.equal(1, (support.run([[test --command "sh '{}'" .]], files)))
    assert.equal(2, (support.run([[test --command 'sh "{}' .]], files)))
  end)
end)

describe("a premise", function()
  it("is known not to fail if its patterns and calls cover all values", function()
    local folder <close> = support.folder {
      ["a.watsup"] = [[
var n : nat
syntax light = | RED | GREEN
syntax sign = | light | STOP nat
dec $total(sign*, bool) : nat
def $total(eps, bool) = 0
def $total(light :: sign*, true) = $total(sign*, false)
def $total((STOP n) :: sign*, true) = n
def $total(sign :: sign_rest*, false) = 1
dec $partial(sign*) : nat
def $partial(eps) = 0
def $partial(light :: sign*) = $partial(sign*)
dec $f(sign, sign*) : nat
def $f(sign, sign_all*) = 0
  -- if n_1 = $total(sign_all*, true)
  -- if n_2 = $partial(sign_all*)
  -- if STOP n_3 = sign
  -- if (n_4, light) = (1, RED)
  -- if light_all* = sign_all*
  -- if n_1 = n_2
]],
    }
    local rules, can_fail = assert(p4spectec.load(folder.path, { coverage = true })):coverage(), {}
    for index, premise in ipairs(rules[#rules].premises) do
      can_fail[index] = premise.can_fail
    end
    assert.same({ false, true, true, false, true, true }, can_fail)
  end)
end)

describe("the bundled syntax", function()
  it("prints back with the parentheses, commas and escapes that it needs", function()
    local text = [[
@a @b("x\"\n") @c(1 "y" +) action a(@d in bit<(1 + 2)> x, bit<8> y) {
    x = (-x)[1:0] - (y - -(-y)) * ((bit<8>) (x ++ y)).z;
    for (bit<8> i = 0, y = 1; i < (x ? 1 : 2); i += 1, f<bit<8>, _>(i)) { }
}
]]
    local status, stdout = support.run("parse -r a.p4", { ["a.p4"] = text })
    assert.same({ 0, "a.p4: Roundtrip successful\n" }, { status, stdout })
  end)
end)
