local arch = require "tests.arch.helper"
local helper = require "tests.pcap.helper"
local support = require "tests.support"

-- The first byte is the port, 0xff drops and 0xfe stops the switch. Bytes 3 and 4 get the time.
local PROGRAM = arch.v1model {
  locals = "action go() {} table t { key = { h.data.a: exact; } actions = { go; } }",
  ingress = [[
    t.apply();
    s.egress_spec = (bit<9>) h.data.a;
    h.data.c = (bit<16>) s.ingress_global_timestamp;
    if (h.data.a == 0xff) { mark_to_drop(s); }
    assert(h.data.a != 0xfe);]],
}

---A capture of packets that are given as a time in microseconds and hex digits, in turn.
local function capture(...)
  local given, records = { ... }, {}
  for index = 1, #given, 2 do
    records[#records + 1] = { 1700000000, given[index], support.bytes(given[index + 1]) }
  end
  return helper.pcap("<", 0xa1b2c3d4, records)
end

local function sent(folder, port)
  local found = {}
  for index, packet in ipairs((helper.read(("%s/out/%d.pcap"):format(folder.path, port)))) do
    found[index] = ("%d:%s"):format(packet.time // 1000 % 1000000, support.hex(packet.bytes))
  end
  return table.concat(found, " ")
end

local function scratch(files)
  files["p.p4"] = PROGRAM
  return support.folder(files)
end

describe("replay", function()
  it("sends packets in the order of their times, which drive the clock", function()
    local folder <close> = scratch {
      a = capture(100, "07010000", 400, "07020000", 300, "07030000", 500, "ff000000"),
      b = capture(200, "07040000", 300, "07050000", 600, "01060000"),
    }
    local status, stdout, stderr = folder.sh "p4spectec replay p.p4 1=a -o out 2=- <b"
    assert.same({ 0, "" }, { status, stderr })
    assert.equal(
      "100:07010000 200:07040064 300:070300c8 300:070500c8 400:0702012c",
      sent(folder, 7)
    )
    assert.equal("600:010601f4", sent(folder, 1))
    local expected = " port in out dropped\n 1 4 1 1\n 2 3 0 0\n 7 0 5 0\n all 7 6 1\n"
    assert.equal(
      expected .. "1 dropped: egress_spec is 511 after ingress\n",
      (stdout:gsub(" +", " "))
    )
  end)

  it("warns of odd captures and old outputs, also in JSON", function()
    local late = {}
    for index = 1, 1100 do
      late[index] = { 0, index % 1100, "\xff\0\0\0" }
    end
    local folder <close> = scratch {
      cut = capture(1, "07010000", 2, "07020000"):sub(1, -2),
      odd = helper.pcap(">", 0xa1b23c4d, { { 0, 0, "\xff\0\0\0", length = 9 } }, 113),
      late = helper.pcap("<", 0xa1b2c3d4, late),
      ["out/3.pcap"] = "old",
    }
    assert.equal(0, (folder.sh "p4spectec replay p.p4 1=cut 1=odd 2=late -o out --json >json"))
    local result, codes = folder.json "json", {}
    for index, diagnostic in ipairs(result.diagnostics) do
      codes[index] = diagnostic.code
    end
    assert.same({ "link-type", "partial-packet", "out-of-order", "old-output", "cut-off" }, codes)
    assert.same({ port = 1, ["in"] = 2, out = 0, dropped = 1 }, result.ports[1])
    assert.same({ 1101, "old" }, { result.drops[1].count, folder.read "out/3.pcap" })
  end)

  it("names the packet that stops the switch, and keeps the earlier outputs", function()
    local folder <close> = scratch { a = capture(1, "07010000", 2, "fe000000", 3, "07020000") }
    local status, _, stderr = folder.sh "p4spectec replay p.p4 1=a -o out"
    assert.same({ 1, "1:07010000" }, { status, sent(folder, 7) })
    support.contains(stderr, "a: note: while handling packet 2")
  end)

  it("sends the packets that come before the damage in a capture", function()
    local folder <close> = scratch { a = capture(1, "07010000", 2, "07020000") .. ("x"):rep(20) }
    local status, _, stderr = folder.sh "p4spectec replay p.p4 1=a -o out"
    assert.same({ 2, "1:07010000 2:07020001" }, { status, sent(folder, 7) })
    support.contains(stderr, "a: error: the capture is damaged after packet 2")
  end)

  it("tells of a directive that is ignored, as `sim` does", function()
    local folder <close> = support.folder { ["p.p4"] = "#defnie A\n" .. PROGRAM, t = "wait" }
    for _, command in ipairs { "replay p.p4", "sim p.p4 t" } do
      local status, _, stderr = folder.sh("p4spectec " .. command)
      assert.equal(0, status)
      support.contains(stderr, "p.p4:1:1: warning: `#defnie` has no effect")
    end
  end)

  it("refuses what it cannot read, and to write over an input", function()
    local folder <close> = scratch { ["out/1.pcap"] = capture(1, "01000000") }
    for arguments, message in pairs {
      ["1=out/1.pcap -o out/"] = "an output could replace this input",
      ["out/1.pcap"] = "expected PORT=FILE",
      ["1=p.p4"] = "p.p4: error: the file is neither pcap nor pcapng",
      ["1=- --entries -"] = "standard input is read once",
      ["--entries none"] = "cannot read none",
    } do
      local status, _, stderr = folder.sh("p4spectec replay p.p4 " .. arguments)
      assert.equal(2, status, arguments)
      support.contains(stderr, message)
    end
  end)
end)
