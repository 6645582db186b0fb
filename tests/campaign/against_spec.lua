local campaign = require "p4spectec.campaign"
local helper = require "tests.campaign.helper"
local support = require "tests.support"

local contains = support.contains

---A shell line that copies a spec to `new`, and replaces a text in it.
local function changed(spec, from, to)
  local script = ("s|%s|%s|"):format(from, to)
  return ('cp -R "$ROOT/%s" new && find new -name "*.watsup" | xargs sed -i %s\n'):format(
    spec,
    support.quoted(script)
  )
end

describe("test --against", function()
  it("names the rules that give different packets, though both pass", function()
    local folder <close> = support.folder {
      ["add.p4"] = helper.ECHO:gsub("s.egress_spec = 1;", "%0 h.h.code = h.h.code + 3;"),
      ["add.stf"] = "# Any byte will do.\npacket 0 05\nexpect 1 **\n",
      ["echo.p4"] = helper.ECHO,
      ["echo.stf"] = helper.FAILS,
    }
    local status, stdout = folder.sh(
      changed(
        "spec",
        "$integer(value_l) + $integer(value_r)",
        "$integer(value_l) - $integer(value_r)"
      )
        -- A new case renumbers all shapes.
        .. [[echo 'syntax early = EARLY nat' >new/0-0.watsup
        p4spectec test -j 1 --against new --report report.json *.p4]]
    )
    assert.equal(1, status)
    contains(stdout, "FAIL add.stf: the outputs differ\n")
    assert.matches(
      "add.stf:2: note: sends to port 1 08, by the rule at [^\n]*/spec/.*%$binary",
      stdout
    )
    assert.matches(
      "against new:\n  add.stf:2: note: sends to port 1 02, by the rule at new/",
      stdout
    )
    contains(stdout, "sim --spec new add.p4 add.stf")
    local report = assert(campaign.read(folder.path .. "/report.json"))
    assert.same({ 3, 1 }, { report.counts.pass, report.counts.fail })
    local other = helper.by_name(report.results, "against")["add.stf"]
    assert.same({ "outputs", "pass", { "new" } }, { other.difference, other.verdict, other.spec })
    local line = tonumber(other.diagnostics[1].message:match ":(%d+)$")
    local file = other.diagnostics[1].message:match "at (.*):"
    contains(select(2, folder.sh(("sed -n %dp %s"):format(line, file))), "def $binary(`+,")
  end)

  it("blames no rule that unrelated specs have in common by its name alone", function()
    local files = { ["a.t"] = "go", ["a.out"] = "1\n" }
    for name, number in pairs { one = 1, two = 2 } do
      files[name .. "/language.lua"] = 'return { extensions = { "t" }, start = "t", run = "Run" }'
      files[name .. "/t.watsup"] = ([[
        syntax t = GO
        dec $empty : text
        def $empty = "NAME"
        dec $NAME(int) : int
        def $NAME(0) = %d
        def $NAME(int) = $NAME($(int - 1)) -- if $(int > 0)
        relation Run: |- t : int hint(input %%0)
        rule Run: |- GO : $NAME(5) -- if $empty =/= ""
      ]]):format(number):gsub("NAME", name)
    end
    local _, stdout = support.run("test --spec one --against two a.out", files)
    contains(stdout, 'a.t: note: prints "2\\n"\n')
  end)

  local STRICTER = changed(
    "examples/while",
    "-- Expr_ok: context .- expression : _",
    "-- Has_type: context \\|- expression : INT"
  )
  local PROGRAMS = { ["a.while"] = "int n = 1;\nprint n < 2;\n", ["b.while"] = "print n;\n" }

  it("names the rule that rejects, and the one that accepts", function()
    local line = 'p4spectec test --spec "$ROOT/examples/while" --against new a.while b.while'
    local status, stdout = support.sh(STRICTER .. line, PROGRAMS)
    assert.equal(1, status)
    contains(stdout, "FAIL a.while: the verdicts differ, pass against fail\n")
    assert.matches(
      "a.while:2:7: note: this is accepted.-in rule Expr_ok/operation\n.*against new",
      stdout
    )
    assert.matches("against new:\n  a.while:2:7: error: .-in rule Stmt_ok/print\n", stdout)
    assert.is_nil(stdout:find "b.while")
  end)

  it("takes known differences, and keeps its shards apart from a plain campaign's", function()
    local folder <close> = support.folder(PROGRAMS)
    folder.write("known.txt", "a.while: only numbers are printed\n")
    local line =
      "p4spectec test --spec new --known known.txt --report %s.json --shard %s a.while b.while"
    local against = ' --against "$ROOT/examples/while"'
    assert.equal(0, (folder.sh(STRICTER .. line:format("one", "1/2") .. against)))
    assert.equal(0, (folder.sh(line:format("two", "2/2") .. against)))
    assert.equal(0, (folder.sh "p4spectec test --merge one.json two.json"))
    folder.sh(line:format("two", "2/2"))
    assert.equal(2, (folder.sh "p4spectec test --merge one.json two.json"))
  end)

  it("stops at once if the other spec does not load", function()
    local status, _, stderr = support.sh(
      "p4spectec test --against bad.watsup a.p4",
      { ["bad.watsup"] = "rule", ["a.p4"] = "" }
    )
    assert.equal(2, status)
    contains(stderr, "bad.watsup:1:")
  end)
end)
