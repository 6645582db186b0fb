local campaign = require "p4spectec.campaign"
local helper = require "tests.campaign.helper"
local lfs = require "lfs"
local support = require "tests.support"

---Describes the tests that are found in `paths` of a folder that holds empty files.
local function found(names, paths, prepare)
  local inputs = {}
  for _, name in ipairs(names) do
    inputs[name] = ""
  end
  local folder <close> = support.folder(inputs)
  if prepare then prepare(folder) end
  local whole, lines, prefix = {}, {}, folder.path:gsub("%p", "%%%0") .. "/"
  for index, path in ipairs(type(paths) == "table" and paths or { paths or "" }) do
    whole[index] = folder.path .. "/" .. path
  end
  local tests, failure = campaign.find(whole)
  if not tests then return (failure.message:gsub(prefix, "")) end
  for index, test in ipairs(tests) do
    local fact = test.skip or test.stf and test.program or test.expect
    lines[index] = (test.name .. ": " .. fact):gsub(prefix, "")
  end
  return lines, tests
end

describe("campaign.find", function()
  it("knows p4c's testdata", function()
    local lines, tests = found({
      "p4include/tna.p4",
      "testdata/p4_14_samples/old.p4",
      "testdata/p4_16_errors/a.p4",
      "testdata/p4_16_errors/a.stf",
      "testdata/p4_16_samples/a.p4",
      "testdata/p4_16_samples/a.stf",
      "testdata/p4_16_samples/big/include/part.p4",
      "testdata/p4_16_samples/big/main.p4",
      "testdata/p4_16_samples/lost.stf",
      "testdata/p4_16_samples_outputs/a-first.p4",
    }, "testdata/")
    assert.same({
      "testdata/p4_14_samples: this folder of p4c is no suite of P4-16",
      "testdata/p4_16_errors/a.p4: fail",
      "testdata/p4_16_errors/a.stf: its program must be rejected",
      "testdata/p4_16_samples/a.p4: pass",
      "testdata/p4_16_samples/a.stf: testdata/p4_16_samples/a.p4",
      "testdata/p4_16_samples/big/main.p4: pass",
      "testdata/p4_16_samples/lost.stf: it has no program",
      "testdata/p4_16_samples_outputs: this folder of p4c is no suite of P4-16",
    }, lines)
    assert.equal(1, #tests[4].options.include)
    assert.matches("/p4include$", tests[4].options.include[1])
  end)

  it("expects a rejection from inside p4_16_errors too", function()
    local folder <close> = support.folder { ["p4_16_errors/a.p4"] = helper.INVALID }
    assert.equal(0, (folder.sh "cd p4_16_errors && p4spectec test a.p4"))
  end)

  it("pairs P4Testgen's files with the only valid program of their name", function()
    local lines = found {
      "gen/a/a_1.stf",
      "gen/b/b_10.stf",
      "one/a.p4",
      "one/b.p4",
      "p4_16_errors/a.p4",
      "two/b.p4",
      "two/b_2.stf",
    }
    assert.equal("gen/a/a_1.stf: one/a.p4", lines[1])
    assert.equal("gen/b/b_10.stf: its program could be one/b.p4 or two/b.p4", lines[2])
    assert.equal("two/b_2.stf: two/b.p4", lines[7])
  end)

  it("takes a program with its STF file, and an STF file alone", function()
    assert.same({ "a.p4: pass", "a.stf: a.p4" }, (found({ "a.p4", "a.stf", "b.p4" }, "a.p4")))
    assert.same({ "a.stf: a.p4" }, (found({ "a.p4", "a.stf" }, "a.stf")))
  end)

  it("finds each file once, and no hidden one", function()
    local names, paths = { "d/a.p4", "d/._a.p4", "d/.git/b.p4" }, { "d", "./d/a.p4", "d/../d" }
    local lines = found(names, paths, function(folder)
      assert(lfs.link("..", folder.path .. "/d/loop", true))
    end)
    assert.same({ "d/a.p4: pass" }, lines)
  end)

  it("refuses what is missing or is no test", function()
    assert.equal("cannot read x: no such file or directory", found({}, "x"))
    assert.matches("^a.txt is not a folder", found({ "a.txt" }, "a.txt"))
  end)
end)

describe("a file that others include", function()
  local function outcomes(files)
    local folder <close> = support.folder(files)
    local _, printed = folder.sh "p4spectec test --json -I lib ."
    local named = {}
    for line in printed:gmatch "[^\n]+" do
      local result = require("cjson").decode(line)
      named[result.name] = result.reason or result.outcome
    end
    return named
  end

  it("is skipped if it is no program on its own", function()
    assert.same(
      {
        ["main.p4"] = "pass",
        ["whole.p4"] = "pass",
        ["parts/a.p4"] = "it is no program on its own, and main.p4 includes it",
        ["b.p4"] = "it is no program on its own, and parts/more.h includes it",
        ["lib/c.p4"] = "it is no program on its own, and main.p4 includes it",
        ["other/b.p4"] = "fail",
      },
      outcomes {
        ["main.p4"] = '#include "whole.p4"\n#include "parts/a.p4"\n # include <c.p4>\n',
        ["whole.p4"] = "typedef bit<8> T;\n",
        ["parts/a.p4"] = 'const T a = 1;\n#include "more.h"\n',
        ["parts/more.h"] = '#include "../b.p4"\n',
        ["b.p4"] = "const T b = 1;\n",
        ["lib/c.p4"] = "const T c = 1;\n",
        ["other/b.p4"] = "const T b = 1;\n",
      }
    )
  end)

  it("does not hide a fault, which its includer has too", function()
    local named = outcomes { ["main.p4"] = '#include "a.p4"\n', ["a.p4"] = helper.INVALID }
    assert.equal("fail", named["main.p4"])
  end)

  it("is not skipped for including itself, a header of its name, or its includer", function()
    local function including(name)
      return ("#pragma once\n#include %s\n%s"):format(name, helper.INVALID)
    end
    assert.same(
      { ["a.p4"] = "fail", ["own/core.p4"] = "fail", ["b.p4"] = "fail", ["c.p4"] = "fail" },
      outcomes {
        ["a.p4"] = including '"a.p4"',
        ["own/core.p4"] = including "<core.p4>",
        ["b.p4"] = including '"c.p4"',
        ["c.p4"] = including '"b.p4"',
      }
    )
  end)
end)
