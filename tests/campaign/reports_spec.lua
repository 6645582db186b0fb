local campaign = require "p4spectec.campaign"
local helper = require "tests.campaign.helper"
local support = require "tests.support"

local SUITE = {
  ["suite/a.p4"] = helper.VALID,
  ["suite/b.p4"] = helper.INVALID,
  ["suite/c.p4"] = helper.VALID .. "const bit<8> b = a + 1;\n",
  ["suite/echo.p4"] = helper.ECHO,
  ["suite/echo.stf"] = helper.PASSES,
  ["suite/echo_1.stf"] = helper.FAILS,
  ["suite/lost.stf"] = helper.PASSES,
}

local FIXTURE = "tests/campaign/report-1.json"

describe("shards", function()
  local folder, whole

  lazy_setup(function()
    folder = support.folder(SUITE)
    whole = select(2, folder.sh "p4spectec test -j 1 --report whole.json --lcov whole.info suite")
    -- The commands of the manual.
    folder.sh [[
      export PARALLEL_HOME="$PWD/.parallel"
      parallel p4spectec test -j 1 --coverage --shard {}/3 --report shard-{}.json suite ::: 1 2 3]]
  end)

  lazy_teardown(function()
    local _ <close> = folder
  end)

  it("that GNU parallel ran merge into the report of the whole", function()
    local merge =
      "p4spectec test --merge shard-[31].json shard-2.json --lcov all.info --report a.json"
    assert.same({ 1, whole, "" }, { folder.sh(merge) })
    assert.equal(folder.read "whole.info", folder.read "all.info")
    assert.same(folder.json("whole.json").coverage, folder.json("a.json").coverage)
    for shard = 1, 3 do
      assert.truthy(folder.json(("shard-%d.json"):format(shard)).results[1])
    end
  end)

  it("are the same in another folder, and with the paths in another order", function()
    folder.sh [[
      cp -R suite moved
      p4spectec test --coverage --shard 2/3 --report moved.json $(ls -r "$PWD"/moved/*)]]
    local status, stdout = folder.sh "p4spectec test --merge shard-1.json moved.json shard-3.json"
    assert.same({ 1, whole:match "\ntests .*" }, { status, stdout:match "\ntests .*" })
  end)

  it("must all be there, and each once", function()
    local status, stdout = folder.sh "p4spectec test --merge --junit part.xml shard-2.json"
    assert.equal(2, status)
    assert.matches("\nincomplete: shards are missing: 1/3, 3/3\n$", stdout)
    assert.matches('name="incomplete"[^>]*>%s*<error', folder.read "part.xml")
    local _, _, stderr = folder.sh "p4spectec test --merge shard-2.json shard-2.json"
    assert.matches("shard 2/3 of a campaign is given twice", stderr)
  end)

  it("merge only with the coverage of the same spec", function()
    local _, _, stderr = folder.sh('p4spectec test --merge whole.json "$ROOT/' .. FIXTURE .. '"')
    assert.matches("the coverage of different specs", stderr)
  end)

  it("count tests for each rule, and know the smallest", function()
    local counts, smallest = {}, {}
    for _, rule in ipairs(campaign.read(folder.path .. "/whole.json").coverage.rules) do
      assert.equal(rule.fired > 0, rule.smallest ~= nil)
      counts[rule.fired] = true
      if rule.name:find "^Program_ok" and rule.fired > 0 then
        assert.same({ 5, "suite/a.p4" }, { rule.fired, rule.smallest.name })
        smallest.program = rule.smallest.bytes
      end
      if rule.name:find "^Stmt_eval" and rule.fired > 0 then
        smallest.packet = rule.smallest.name
      end
    end
    assert.same({ program = #helper.VALID, packet = "suite/echo.stf" }, smallest)
    assert.is_true(counts[0])
  end)
end)

describe("the fingerprint of a campaign", function()
  local function fingerprint(settings)
    local tests = { { program = "a.p4", skip = "not needed" } }
    return assert(campaign.run(tests, settings)).parts[1].campaign
  end

  it("is that of the first release, whose shards must still merge", function()
    assert.equal("c07965928a259555", fingerprint {})
    assert.equal(fingerprint {}, fingerprint { options = { warnings = false } })
  end)

  it("tells whether it looks for warnings", function()
    local warned = fingerprint { options = { warnings = true } }
    assert.not_equal(fingerprint {}, warned)
    assert.equal(warned, fingerprint { options = { warnings = {} } })
    assert.equal(warned, fingerprint { options = { warnings = { all = "warn" } } })
  end)

  it("tells its checker, wherever that is", function()
    local checked = fingerprint { checker = "p4test {}" }
    assert.not_equal(fingerprint {}, checked)
    assert.not_equal(fingerprint { checker = "p4c {}" }, checked)
    assert.equal(fingerprint { checker = "build/p4test {}" }, checked)
  end)
end)

describe("a report of version 1", function()
  local report = assert(campaign.read(FIXTURE))

  it("opens whole", function()
    assert.same({ pass = 1, fail = 1, error = 1, known = 1, fixed = 1, skip = 1 }, report.counts)
    assert.equal(support.read(FIXTURE), report:format "json")
  end)

  it("gives LCOV", function()
    local records = "TN: SF:rules/a.watsup FN:2,$f FNDA:3,$f FN:5,$f#2 FNDA:0,$f#2 FNF:2 FNH:1 "
      .. "BRDA:3,0,0,3 BRDA:3,0,1,1 BRDA:4,0,0,3 BRDA:4,0,1,0 BRDA:6,0,0,- BRDA:6,0,1,- "
      .. "BRF:6 BRH:3 DA:2,3 DA:3,3 DA:4,3 DA:5,0 DA:6,0 LF:5 LH:3 end_of_record "
    assert.equal(records:gsub(" ", "\n"), report:format "lcov")
  end)

  it("counts the line of a premise that only failed", function()
    local changed = assert(campaign.read(FIXTURE))
    changed.coverage.rules[2].premises[1].failed = 2
    assert.matches("BRDA:6,0,0,0\nBRDA:6,0,1,2\n.*\nDA:5,0\nDA:6,2\n", changed:format "lcov")
  end)

  it("gives a page that names the smallest tests", function()
    local page = report:format "html"
    assert.matches('class="fired"><td>2<td>[^\n]*fired in 3: <b [^>]*>a.p4</b>', page)
    assert.matches("n &lt; 9<td>held in 3, failed in 1: <b [^>]*>&lt;i&gt;.p4</b>", page)
    assert.matches('<a href="#f1-5">$f</a>', page, 1, true)
    assert.matches('<tr id="f1-5" class="never">', page, 1, true)
  end)

  it("gives a page with a bar for each share, which folds the source and long lists", function()
    local page = report:format "html"
    assert.matches('data%-key="0.5000">1 of 2 %(50.0%%%)<meter value="0.5000"', page)
    assert.matches('<details id="f1"><summary>', page, 1, true)
    assert.matches("<details open>", page, 1, true)
    local longer = assert(campaign.read(FIXTURE))
    for index = 3, 30 do
      longer.coverage.rules[index] = longer.coverage.rules[2]
    end
    assert.not_matches("<details open>", longer:format "html", 1, true)
  end)

  it("gives JUnit XML", function()
    local xml = report:format "junit"
    assert.matches('name="p4spectec" tests="6" failures="2" errors="1" skipped="2"', xml)
    assert.matches('name="d.p4" time="0.004">%s*<skipped message="known failure: too new"', xml)
  end)

  for message, edit in pairs {
    ["this report has version 2"] = { '"version":1', '"version":2' },
    ["this is not the report of a campaign"] = { '"format"', '"form"' },
    ["this is not JSON"] = { '"coverage".*', "" },
    ["damaged, at `results[1].outcome`"] = { '"outcome":"fail"', '"outcome":"lost"' },
    ["damaged, at `coverage.rules[0].fired`"] = { '"fired":3', '"fired":3.5' },
    ["damaged, at `coverage.rules[0].file`"] = { '"name":"rules', '"name":"other' },
  } do
    it("is refused with: " .. message, function()
      local folder <close> = support.folder { r = support.read(FIXTURE):gsub(edit[1], edit[2], 1) }
      assert.matches(message, select(2, campaign.read(folder.path .. "/r")).message, 1, true)
    end)
  end
end)

describe("output files", function()
  it("are replaced whole or not at all, and keep their link", function()
    local folder <close> = support.folder { ["old.json"] = "old", ["r"] = support.read(FIXTURE) }
    local merge = "p4spectec test --merge r --report link.json"
    folder.sh "ln -s old.json link.json"
    local _, said = folder.sh("(trap '' XFSZ; ulimit -f 1; " .. merge .. " 2>&1)")
    assert.matches("cannot write link.json: File too large", said)
    assert.equal("old", folder.read "old.json")
    assert.equal(".stderr\nlink.json\nold.json\nr\n", select(2, folder.sh "LC_ALL=C ls -A"))
    folder.sh(merge)
    assert.equal(folder.read "r", folder.read "old.json")
  end)

  it("and commands keep odd names as text", function()
    local names = { "-a b'é\"$(touch hit)<b>&.p4", "line\nend\27[31m\xff\u{FFFF}%s\\.p4" }
    local folder <close> =
      support.folder { [names[1]] = helper.INVALID, [names[2]] = helper.INVALID }
    local _, stdout = folder.sh "p4spectec test --report r.json --junit r.xml --html r.html ."
    for _, output in ipairs { stdout, folder.read "r.json", folder.read "r.html" } do
      assert.truthy(utf8.len(output))
      assert.not_matches("\27", output)
    end
    assert.not_matches("<b>&", folder.read "r.html")
    local _, name = folder.sh "xmllint --xpath 'string(//testcase/@name)' r.xml"
    assert.equal(names[1], name:match "[^\n]*")
    local results = folder.json("r.json").results
    assert.same({ 2, names[1] }, { #results, results[1].name })
    for _, result in ipairs(results) do
      assert.equal(1, (folder.sh(result.command)))
    end
    assert.equal(1, (folder.sh "test -e hit"))
  end)
end)
