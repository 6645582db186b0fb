local cjson = require "cjson"
local support = require "tests.support"

local run = support.run

local RULES = {
  ["rules.watsup"] = [[
var n : int

relation Halve: int ~> int
  hint(input %0)

rule Halve/even: n ~> $(n / 2)
  -- if $(n \ 2) = 0

relation Either: int ~> int
  hint(input %0)

rule Either/same: n ~> n

rule Either/zero: n ~> 0
]],
  ["faulty.watsup"] = "var n : nothing\n",
}

local PROGRAMS = {
  ["good.p4"] = "struct S { bit<8> one; }\n",
  ["ill.p4"] = "void f(in bit<8> x) {\n\tif (x) { }\n}\n",
  ["unparsed.p4"] = "const bit<8> one = 1\n",
  ["sized.p4"] = "#include <size.p4>\nconst bit<8> x = SIZED;\n",
  ["inc/size.p4"] = "#ifdef WIDE\n#define SIZED 16w1\n#else\n#define SIZED 8w1\n#endif\n",
  ["warned.p4"] = "#warning old\n",
  ["binary.p4"] = "\0\1\2",
}

local function fails_with(status, pattern, ...)
  local actual, _, stderr = run(...)
  assert.matches(pattern, stderr)
  assert.not_matches("traceback", stderr)
  assert.equal(status, actual)
end

describe("usage", function()
  it("is shown on request, with an example for each command", function()
    local _, help = run "--help"
    local count = 0
    for command in help:match("\nCommands:(.-\n)\n"):gmatch "\n   (%a+)" do
      local status, stdout = run("help " .. command)
      assert.equal(0, status)
      assert.matches("\nExample: .*p4spectec ", stdout)
      count = count + 1
    end
    assert.is_true(count >= 10)
  end)

  it("has the version of the rock", function()
    local version = select(2, run "--version"):match "^p4spectec (%d+%.%d+%.%d+)\n$"
    assert.is_truthy(require("lfs").attributes(("p4spectec-%s-1.rockspec"):format(version)))
  end)

  it("that is wrong gives no verdict, and a suggestion", function()
    fails_with(2, "Did you mean 'check'", "chek")
    fails_with(2, "Did you mean '%-%-json'", "check --jsn a.p4")
    fails_with(2, "command", "")
    fails_with(2, "%-%-il", "check --sl --il a.p4")
  end)

  it("that is wrong in other ways gets advice", function()
    fails_with(2, "Did you mean 'sim'", "simulate")
    fails_with(2, "Did you mean 'test'", "tset")
    fails_with(2, "A command comes first, such as 'check'", "a.p4")
    fails_with(2, "'%-json'\nDid you mean '%-%-json'", "check -json a.p4")
    fails_with(2, "Did you mean '%-%-instantiate'", "check --inst a.p4")
    fails_with(
      2,
      "these commands: check, sim, replay, test, generate, reduce%.",
      "--json check a.p4"
    )
    fails_with(2, "'%-%-xyz'\nTry `p4spectec check %-%-help`", "check --xyz a.p4")
    fails_with(2, "missing argument 'PROGRAM'", "check")
  end)

  it("with the wrong kind of file or a misspelt name gets advice too", function()
    fails_with(1, "note: a .watsup file is for `%-%-spec`", "check rules.watsup", RULES)
    fails_with(2, "note: a .p4 file is for `check`", "elab good.p4", PROGRAMS)
    fails_with(2, "defines no `x`\n", "prose - x <one.watsup", { ["one.watsup"] = "syntax t = A" })
    fails_with(2, "did you mean `Halve`", "prose rules.watsup Halv", RULES)
    fails_with(
      2,
      "did you mean 'run%-time%-int'",
      "check --departure runtime-int good.p4",
      PROGRAMS
    )
  end)

  it("of rules with another syntax of P4 is no internal error", function()
    local other =
      "syntax declaration = OTHER\n\nrelation Program_ok: declaration* : nat\n  hint(input %0)\n"
    local files = { ["other.watsup"] = other, ["a.p4"] = PROGRAMS["good.p4"] }
    fails_with(
      2,
      "error: the spec's syntax is not the one",
      "check --spec other.watsup a.p4",
      files
    )
  end)

  it("of `-` is refused where it would lose input or mix outputs", function()
    fails_with(2, "standard input is read once", "check - - <good.p4", PROGRAMS)
    fails_with(2, "standard input is read once", "sim good.p4 - --spec - <good.p4", PROGRAMS)
    fails_with(2, "cannot read standard input", "test - <good.p4", PROGRAMS)
    fails_with(2, "only one output", "test --json --junit - good.p4", PROGRAMS)
    fails_with(2, "must name a folder", "doc -o -")
  end)

  it("of `-` for a report prints it, and the table elsewhere", function()
    local status, stdout, stderr = run("test --report - good.p4", PROGRAMS)
    assert.same({ 0, "good.p4" }, { status, cjson.decode(stdout).results[1].name })
    assert.matches("\ntotal +1 ", stderr)
  end)

  it("is completed by bash", function()
    local _, script = run "completion bash"
    local function completions(words)
      local try = "COMP_WORDS=(p4spectec %s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _p4spectec\n"
      local folder <close> =
        support.folder { try = script .. try:format(words) .. "echo $COMPREPLY" }
      local bash <close> = assert(io.popen(("bash %s/try"):format(folder.path)))
      return bash:read "l"
    end
    assert.same({ "splice", "--trace" }, { completions "sp", completions "sim a.p4 --tr" })
    assert.matches("^#compdef p4spectec", (select(2, run "completion zsh")))
    assert.matches("complete %-c p4spectec", (select(2, run "completion fish")))
  end)

  it("of a full disk is reported", function()
    fails_with(2, "cannot write the output", "--version >/dev/full")
  end)
end)

describe("departures", function()
  it("lists them under their effect", function()
    local status, stdout = run "departures"
    assert.equal(0, status)
    assert.matches("^What p4c accepts.*\n  fixed%-width%-division\n", stdout)
  end)
end)

describe("a spec", function()
  it("is printed as IL and as SL", function()
    for _, command in ipairs { "elab", "struct" } do
      local status, stdout = run(command .. " rules.watsup", RULES)
      assert.equal(0, status)
      assert.matches("Halve", stdout)
    end
    assert.matches("\nEL +0 +1 +0 +1\n", (select(2, run("struct --stats rules.watsup", RULES))))
  end)

  it("that is faulty gets its place", function()
    fails_with(
      2,
      "^faulty.watsup:1:9: error: .*\nvar n : nothing\n +%^",
      "elab faulty.watsup",
      RULES
    )
    fails_with(2, "missing.watsup", "elab missing.watsup")
  end)

  it("is profiled on standard error", function()
    local status, stdout, stderr = run("eval --spec rules.watsup --profile Halve 7", RULES)
    assert.same({ 1, "" }, { status, stdout })
    assert.matches("memo hits  name\n.* 1 +1 +0  Halve\n$", stderr)
  end)

  it("is evaluated, on negative numbers too", function()
    for _, interpreter in ipairs { "", "--il", "-il -det", "-sl" } do
      assert.same(
        { 0, "-4\n", "" },
        { run("eval --spec rules.watsup Halve -8 " .. interpreter, RULES) }
      )
    end
  end)

  it("tells no rule from no verdict", function()
    fails_with(1, "Halve", "eval --spec rules.watsup Halve 3", RULES)
    fails_with(2, "determin", "eval --det --spec rules.watsup Either 3", RULES)
    fails_with(2, "Unknown", "eval --spec rules.watsup Unknown 3", RULES)
    fails_with(2, "error", "eval --spec rules.watsup Halve 1 2", RULES)
    fails_with(2, "error", "eval --spec rules.watsup Halve true", RULES)
  end)
end)

describe("check", function()
  it("accepts a file or standard input", function()
    assert.same({ 0, "good.p4: ok\n", "" }, { run("check good.p4", PROGRAMS) })
    assert.equal(0, (run("check - <good.p4", PROGRAMS)))
  end)

  it("rejects on the P4 line, and names the rule", function()
    local expected =
      "^ill.p4:2:%d+: error: .*`bit<8>`.*\n\tif %(x%) { }\n\t *%^\n  in rule Stmt_ok/"
    fails_with(1, expected, "check ill.p4", PROGRAMS)
    fails_with(1, "^unparsed.p4:1:21: error: syntax error", "check unparsed.p4", PROGRAMS)
  end)

  it("is not run by rules that only type it", function()
    local root, arguments = require("lfs").currentdir(), "sim"
    for chapter in ("0-prelude 1-syntax 2-ir 3-operations 4-typing"):gmatch "%S+" do
      arguments = ("%s --spec '%s/spec/%s'"):format(arguments, root, chapter)
    end
    fails_with(
      2,
      "^good.p4: error: the specification has no",
      arguments .. " good.p4 a.stf",
      PROGRAMS
    )
  end)

  it("explains a rejection by its derivation", function()
    fails_with(
      1,
      "Program_ok.*%.watsup:%d+:%d+: .* on ill.p4:2:",
      "check --explain ill.p4",
      PROGRAMS
    )
  end)

  it("prints the typed program", function()
    local _, stdout =
      run("check --emit-ir ir.p4", { ["ir.p4"] = "void f(out bit<8> x) { x = 1; }" })
    assert.matches("{\n    x = .*;\n}\n$", stdout)
  end)

  it("takes -I, and -D and -U in their order", function()
    assert.equal(0, (run("check -Iinc -D WIDE -U WIDE sized.p4", PROGRAMS)))
    assert.equal(1, (run("check -I inc -UWIDE -DWIDE=1 sized.p4", PROGRAMS)))
    fails_with(2, "cannot find the included file", "check sized.p4", PROGRAMS)
  end)

  it("goes on after a failure, with a line of JSON for each program", function()
    local arguments = "check --json ill.p4 missing.p4 inc binary.p4 warned.p4 good.p4"
    local status, stdout, stderr = run(arguments, PROGRAMS)
    local verdicts, results = {}, {}
    for line in stdout:gmatch "[^\n]+" do
      table.insert(results, cjson.decode(line))
      table.insert(verdicts, results[#results].verdict)
    end
    assert.same({ "fail", "error", "error", "error", "pass", "pass" }, verdicts)
    assert.same({ 2, "" }, { status, stderr })
    assert.equal(2, results[1].diagnostics[1].line)
    assert.is_string(results[1].diagnostics[1].rule)
    assert.equal("warning", results[5].diagnostics[1].severity)
    assert.matches('{"file":"good.p4","verdict":"pass","diagnostics":[]}\n', stdout, 1, true)
  end)
end)
