local arch = require "p4spectec.arch"
local json = require "p4spectec.base.json"
local number = require "p4spectec.base.number"

describe("numbers", function()
  it("have one form, however they are spelled", function()
    assert.equal(17, number.parse "0b10001")
    assert.equal(math.maxinteger, number.parse "0x00007FFFFFFFFFFFFFFF")
    assert.equal(math.mininteger, number.parse "-9223372036854775808")
    assert.equal("0x8000000000000000", number.parse "9223372036854775808")
    assert.equal("0x" .. ("f"):rep(32), number.parse "340282366920938463463374607431768211455")
    assert.equal("0x1" .. ("0"):rep(16), number.parse("0b1" .. ("0"):rep(64)))
    assert.is_nil(number.parse "0x")
    assert.is_nil(number.parse(1.5))
  end)

  it("may be spelled as addresses", function()
    assert.equal(0x0a000101, number.parse "10.0.1.1")
    assert.equal(0x08000000ab11, number.parse "08:00:0:00:AB:11")
    assert.same({ 0, 1 }, { number.parse "::", number.parse "::1" })
    assert.equal(0xffff01020304, number.parse "::ffff:1.2.3.4")
    assert.equal("0x20010db8" .. ("0"):rep(24), number.parse "2001:DB8::")
    assert.equal("0x10002000300040005000600070008", number.parse "1:2:3:4:5:6:7:8")
    local wrong =
      "1.2.3 1.2.3.256 1.2.3.4. -1.2.3.4 1:2:3:4:5 1::2::3 ::: :1:: 12345:: 1:2:3:4::5:6:7:8"
    for spelling in wrong:gmatch "%S+" do
      assert.is_nil(number.parse(spelling), spelling)
    end
  end)

  it("wrap to any width", function()
    assert.equal(0x1ff, number.wrap(-1, 9))
    assert.equal(-128, number.wrap(128, 8, true))
    assert.equal("0x3" .. ("f"):rep(16), number.wrap(-1, 66))
    assert.equal(-2, number.wrap("0x3fffffffffffffffe", 66, true))
    assert.equal("-0x20000000000000000", number.wrap("0x20000000000000000", 66, true))
    assert.equal(5, number.wrap("0x10000000000000005", 64))
  end)
end)

describe("hashes", function()
  it("give the standard check values", function()
    local ccitt = arch.hash.crc { width = 16, polynomial = 0x1021, initial = 0xffff }
    local xz = arch.hash.crc {
      width = 64,
      polynomial = 0x42f0e1eba9ea3693,
      initial = -1,
      reflected = true,
      final_xor = -1,
    }
    assert.equal(0xbb3d, arch.hash.crc16 "123456789")
    assert.equal(0xcbf43926, arch.hash.crc32 "123456789")
    assert.equal(0x29b1, ccitt "123456789")
    assert.equal("0x995dc9bbdf1939fa", xz "123456789")
    assert.equal(0xf62a, arch.hash.csum16 "123456789")
    assert.equal(0xffff, arch.hash.csum16 "")
    assert.equal(0x3908, arch.hash.xor16 "123456789")
    assert.equal(0x3132333435363738, arch.hash.identity "123456789")
    assert.equal(0x17770551, arch.hash.lookup3 "Four score and seven years ago")
  end)

  it("go into a range without a sign", function()
    assert.equal(105, arch.hash.into_range("0xffffffffffffffff", 100, 10))
    assert.equal(1, arch.hash.into_range("0xffffffffffffffff", 0, "0xfffffffffffffffe"))
    assert.equal(7, arch.hash.into_range(123, 7, 0))
  end)
end)

describe("arch.join", function()
  it("joins bits inside a byte", function()
    assert.same({ "\xab\xcd", 16 }, { arch.join("\xa0", 4, "\xbc\xd0", 12) })
    assert.same({ "\xff\x80", 9 }, { arch.join("\x80", 1, "\xff", 8) })
  end)
end)

describe("the JSON of dumps", function()
  it("keeps what JSON lacks", function()
    local data = {
      large = math.mininteger,
      binary = "\0\xff",
      sparse = { [3] = true, x = false },
      tag = { ["$bytes"] = "text" },
      list = { 1, "two", {} },
    }
    assert.same(data, json.decode(json.encode(data)))
    assert.equal('{"a":[],"b":[1,2]}', json.encode { b = { 1, 2 }, a = {} })
  end)
end)
