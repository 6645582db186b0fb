-- The command lines of P4-SpecTec.

local support = require "tests.support"

local ROOT = require("lfs").currentdir()
local FORWARD = ROOT .. "/examples/forward"

local FILES = {
  ["a.watsup"] = "var n : nat\ndec $f(nat) : nat",
  ["b.watsup"] = "def $f(n) = n\ndec $g : nat\ndef $g = 1",
  ["f.adoc"] = "${func-title-source: f}\n${func-prose: f}\n",
  ["g.adoc"] = "${func-title-source: g}\n${func-prose: g}\n",
  ["inc/h.p4"] = "const bit<8> a = 1;",
  ["good.p4"] = "#include <h.p4>\nconst bit<8> b = a+1;",
  ["bad.p4"] = "const bool b = 8w1;",
  ["broken.p4"] = "const bool;",
  ["wrong.stf"] = "expect 1 00",
}

local function run(line)
  return support.sh("p4spectec " .. line:gsub("SPEC", ROOT .. "/spec"), FILES)
end

describe("P4-SpecTec's `run`", function()
  it("checks a program, with one dash or two", function()
    for _, options in ipairs {
      "-rel Program_ok -i . -i inc -p good.p4 -il -no-cache -det",
      "--rel=Program_inst -i inc -p good.p4 --al --no-det --guard",
      "-p good.p4 --pl -I inc -D UNUSED --rel Program_ok",
    } do
      assert.same({ 0, "good.p4: ok\npassed\n", "" }, { run("run SPEC " .. options) })
    end
  end)

  it("judges by any relation on programs, without typing", function()
    local function status_of(spec, type, rule, program)
      local own = "relation Own: |- %s hint(input %%0)\nrule Own: |- %s"
      local line = ("run $ROOT/%s own.watsup -rel Own -p a"):format(spec)
      return (support.run(line, { ["own.watsup"] = own:format(type, rule), a = program }))
    end
    local OFFICIAL = "tests/official/rules"
    assert.equal(0, status_of("spec", "p4program", "_", FILES["bad.p4"]))
    assert.equal(0, status_of(OFFICIAL, "p4program", "_", FILES["bad.p4"]))
    assert.equal(1, status_of(OFFICIAL, "p4program", "`EMPTY", FILES["inc/h.p4"]))
    assert.equal(0, status_of("examples/while", "program", "_", "print x;"))
    assert.equal(1, status_of("examples/while", "program", "eps", "print 1;"))
  end)

  it("has our exit statuses", function()
    local status, stdout, stderr = run "run SPEC -rel Program_ok -p bad.p4"
    assert.same({ 1, "" }, { status, stdout })
    assert.matches("^bad.p4:1:", stderr)
    for line, complaint in pairs {
      ["run SPEC -rel Other -p bad.p4"] = "no relation `Other` whose only input is a program",
      ["run SPEC -rel Program_described -p bad.p4"] = "no relation `Program_described` whose",
      ["run SPEC -rel Program_ok"] = "missing option '-p'",
      ["run -rel Program_ok -p bad.p4"] = "missing argument 'SPEC'",
      ["run SPEC -rel Program_ok -p bad.p4 --al --sl"] = "can not be used together",
    } do
      status, stdout, stderr = run(line)
      assert.same({ 2, "" }, { status, stdout })
      assert.matches(complaint, stderr, 1, true)
    end
  end)
end)

describe("P4-SpecTec's `sim`", function()
  local line = ("sim SPEC -arch v1model -p %s.p4 -stf "):format(FORWARD)

  it("runs a packet test", function()
    assert.same({ 0, FORWARD .. ".stf: pass\npassed\n", "" }, { run(line .. FORWARD .. ".stf") })
    assert.same({ 1, "wrong.stf: fail\n" }, { table.unpack({ run(line .. "wrong.stf") }, 1, 2) })
    assert.equal(0, (run(line:gsub("%-arch", "-a") .. FORWARD .. ".stf")))
  end)
end)

describe("`parse`", function()
  local OFFICIAL, WHILE = ROOT .. "/tests/official/rules", ROOT .. "/examples/while"

  it("prints a program back, and does not check it", function()
    assert.same({ 0, "const bool b = 8w1;\n", "" }, { run("parse " .. OFFICIAL .. " -p bad.p4") })
    assert.equal(1, (run("parse " .. OFFICIAL .. " -p broken.p4")))
  end)

  it("prints it back with the bundled rules too", function()
    local printed = { table.unpack({ run "parse bad.p4 broken.p4" }, 1, 2) }
    assert.same({ 1, "const bool b = 8w1;\n" }, printed)
    assert.equal(0, (run "parse SPEC -i inc -p good.p4 -r"))
    local _, _, errors = support.run("parse a.p4", { ["a.p4"] = "const bool a = 1\nconst bool b;" })
    assert.matches("^a.p4:1:17: error: syntax.*\na.p4:2:13: error: syntax", errors)
    assert.not_matches("initializer", errors)
  end)

  it("makes a round trip", function()
    for _, line in ipairs {
      "parse " .. OFFICIAL .. " -p bad.p4 -r",
      ("parse --spec %s --roundtrip %s/programs/gcd.while"):format(WHILE, WHILE),
    } do
      local status, stdout = run(line)
      assert.equal(0, status)
      assert.matches(": Roundtrip successful\n$", stdout)
    end
  end)

  it("fails a round trip that a print hint spoils", function()
    local language = 'require("p4spectec.language").define { extensions = { "t" }, start = "t" }'
    local status, _, stderr = support.sh("p4spectec parse --spec . -r a.t", {
      ["t.watsup"] = 'syntax t = | YES | NO hint(print "yes")',
      ["language.lua"] = "return " .. language,
      ["a.t"] = "no",
    })
    assert.equal(1, status)
    assert.matches("Roundtrip failed: it parses to another program", stderr)
  end)
end)

describe("P4-SpecTec's `splice`", function()
  local START = "p4spectec splice a.watsup b.watsup --strict -splice f.adoc --splice g.adoc "

  it("takes its documents together, into outputs or in place", function()
    local folder <close> = support.folder(FILES)
    assert.same({ 0, "", "" }, { folder.sh(START .. "-out f.out --out g.out") })
    assert.same({ 0, "", "" }, { folder.sh(START .. "-inplace") })
    for _, name in ipairs { "f", "g" } do
      local spliced = support.read(("%s/%s.out"):format(folder.path, name))
      assert.matches("dec $" .. name, spliced, 1, true)
      assert.equal(spliced, support.read(("%s/%s.adoc"):format(folder.path, name)))
    end
  end)

  it("loses no document", function()
    local folder <close> = support.folder(FILES)
    for _, rest in ipairs {
      "",
      "-out x",
      "-out x -out x",
      "-out x -out f.adoc",
      "-inplace -out x -out y",
    } do
      assert.equal(2, (folder.sh(START .. rest)))
    end
    assert.equal(FILES["f.adoc"], support.read(folder.path .. "/f.adoc"))
  end)
end)

describe("P4-SpecTec's", function()
  it("`algo` is `elab`", function()
    assert.same({ run "elab a.watsup b.watsup" }, { run "algo a.watsup b.watsup" })
    assert.equal(0, (run "algo a.watsup b.watsup"))
  end)

  it("flags go with our own commands", function()
    assert.same({ 0, "1\n", "" }, { run "eval --spec . --al --no-det -no-cache '$g'" })
  end)

  it(".exclude files are known failures", function()
    local _, stdout, stderr = support.sh("p4spectec test -j 1 --json --known excludes suite", {
      ["suite/bad.p4"] = FILES["bad.p4"],
      ["suite/good.p4"] = FILES["inc/h.p4"],
      ["suite/f.p4"] = support.read(FORWARD .. ".p4"),
      ["suite/f.stf"] = FILES["wrong.stf"],
      ["excludes/static/bug.exclude"] = "# why\r\nsuite/bad.p4\r\n\r\ngood.p4\nx.p4\ny.p4\nz.p4",
      ["excludes/dynamic/queue.exclude"] = "suite/f.p4\n",
    })
    local outcomes = {}
    for line in stdout:gmatch "[^\n]+" do
      local result = require("cjson").decode(line)
      outcomes[result.name] = result.outcome .. " " .. (result.reason or "")
    end
    assert.same({
      ["suite/bad.p4"] = "known excluded as bug",
      ["suite/good.p4"] = "fixed excluded as bug",
      ["suite/f.p4"] = "pass ",
      ["suite/f.stf"] = "known excluded as queue",
    }, outcomes)
    assert.matches("bug.exclude:5: warning: no test .* named x.p4, nor as 2 more", stderr)
  end)
end)
