local cjson = require "cjson"
local support = require "tests.support"

local contains = support.contains

local function sim(arguments)
  return support.shell("bin/p4spectec sim " .. arguments)
end

local VSS = "--arch examples/vss/vss.lua examples/vss/relay.p4 examples/vss/relay.stf"

describe("p4spectec sim", function()
  it("runs the VSS example with both interpreters", function()
    assert.same({ 0, "examples/vss/relay.stf: pass\n" }, { sim(VSS) })
    assert.same({ 0, "examples/vss/relay.stf: pass\n" }, { sim("--il --det " .. VSS) })
  end)

  it("tells each packet's story with P4 lines", function()
    local status, printed = sim "--trace examples/forward.p4 examples/forward.stf"
    assert.equal(0, status)
    contains(printed, "examples/forward.stf:5: in on port 1")
    contains(printed, "extract hdr.ethernet = { destination = 0x20000000002,")
    contains(printed, "action Forward.send(port = 2)")
    contains(printed, "miss  [forward.p4:39]")
    contains(printed, "dropped: egress_spec is 511 after ingress")
  end)

  it("reads a large test line by line, to the same effect", function()
    local comments = ("# " .. ("-"):rep(200) .. "\r\n"):rep(6000)
    local text = "\xEF\xBB\xBFadd hosts destination:2 send(port:2)\r\n"
      .. comments
      .. "packet 1 000000000002 000000000001 88b5\r\nexpect 2 000000000003"
    local folder <close> = support.folder()
    local path = folder.write("test.stf", text)
    local status, printed = sim("examples/forward.p4 " .. path)
    assert.equal(1, status)
    contains(printed, ":6003:21: error: the packet on port 2, sent at line 6002,")
    contains(printed, "\nexpect 2 000000000003\n")
  end)

  it("gives a line of JSON for each test, each from a fresh switch, and goes on", function()
    local folder <close> = support.folder()
    local no_entries = folder.write("a.stf", "packet 1 020000000002 020000000001 88b5\nexpect 2")
    local broken = folder.write("broken.p4", "control broken")
    local command = "--json examples/forward.p4 examples/forward.stf %s absent.stf %s %s"
    local status, printed = sim(command:format(no_entries, broken, no_entries))
    local verdicts = {}
    for line in printed:gmatch "[^\n]+" do
      verdicts[#verdicts + 1] = cjson.decode(line).verdict
    end
    assert.same({ "pass", "fail", "error", "fail" }, verdicts)
    assert.equal(2, status)
  end)

  it("gives no verdict, but the P4 line and the relation, when the rules get stuck", function()
    local folder <close> = support.folder()
    assert.equal(0, (folder.sh 'cp -r "$ROOT/spec" .'))
    local copy = folder.path .. "/spec"
    local path = copy .. "/3-operations/2-operators.watsup"
    local rules, count = support.read(path):gsub("\ndef %$binary%(`%-,[^\n]*", "")
    assert.equal(1, count)
    support.write(path, rules)
    local status, printed = sim(("--spec '%s' %s"):format(copy, VSS))
    assert.equal(2, status)
    assert.matches("relay.p4:19:%d+: error: evaluation is stuck in `%$binary`", printed)
    contains(printed, "relay.stf:5:1: note: while handling this packet")
  end)

  it("refuses files in the wrong order", function()
    assert.equal(2, (sim "examples/forward.stf examples/forward.p4"))
    contains(select(2, sim "examples/forward.p4"), "no test follows examples/forward.p4")
  end)
end)

describe("the example script", function()
  it("sends a packet", function()
    local paths = ("LUA_PATH='%s' LUA_CPATH='%s'"):format(package.path, package.cpath)
    assert.same({ 0, "port 7: hello\n" }, { support.shell(paths .. " lua5.4 examples/switch.lua") })
  end)
end)
