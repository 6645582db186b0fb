-- Hashes and checksums. Each takes a string of bytes and gives a number of up to 64 bits.

local core = require "p4spectec.core"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"

local hash = {}

local byte, unpack = string.byte, string.unpack

---@alias p4spectec.Hash fun(bytes: string): p4spectec.Number

---@class p4spectec.CrcModel
---@field width integer from 8 to 64
---@field polynomial integer without its top term
---@field initial? integer
---@field reflected? boolean whether both the input and the output are reflected
---@field reflect_output? boolean if that differs for the output
---@field final_xor? integer

local function reflect(n, width)
  local result = 0
  for bit = 0, width - 1 do
    result = result << 1 | (n >> bit & 1)
  end
  return result
end

---The remainder of each byte, in the bit order of the model.
---@param model p4spectec.CrcModel
local function remainders_of(model)
  local width, remainders = model.width, {}
  for code = 0, 255 do
    local rest = (model.reflected and reflect(code, 8) or code) << (width - 8)
    for _ = 1, 8 do
      rest = (rest << 1 ~ (rest >> (width - 1) & 1) * model.polynomial) & (-1 >> (64 - width))
    end
    remainders[code + 1] = ("=j"):pack(model.reflected and reflect(rest, width) or rest)
  end
  return table.concat(remainders)
end

---Makes the CRC with the given parameters.
---@param model p4spectec.CrcModel
---@return p4spectec.Hash
function hash.crc(model)
  local width, initial, remainders = model.width, model.initial or 0, nil
  if math.type(width) ~= "integer" or width < 8 or width > 64 then
    misuse.raise "the width of a CRC must be from 8 to 64"
  end
  misuse.expect(model.polynomial, "number", "its `polynomial`")
  local reflected = model.reflected
  if reflected then initial = reflect(initial, width) end
  local turn_over = model.reflect_output == not reflected
  return function(bytes)
    if type(bytes) ~= "string" then misuse.expect(bytes, "string", "the input of a hash") end
    remainders = remainders or remainders_of(model)
    local rest = core.divide(bytes, initial, remainders, width, reflected)
    if turn_over then rest = reflect(rest, width) end
    return number.unsigned(rest ~ (model.final_xor or 0))
  end
end

---CRC-16/ARC.
hash.crc16 = hash.crc { width = 16, polynomial = 0x8005, reflected = true }

---The CRC of Ethernet and zlib.
hash.crc32 = hash.crc {
  width = 32,
  polynomial = 0x04c11db7,
  initial = 0xffffffff,
  reflected = true,
  final_xor = 0xffffffff,
}

---The Internet checksum: the complement of the one's-complement sum of 16-bit words.
---@type p4spectec.Hash
function hash.csum16(bytes)
  if type(bytes) ~= "string" then misuse.expect(bytes, "string", "the input of a hash") end
  local sum = core.sum_of_words(bytes)
  while sum > 0xffff do
    sum = (sum & 0xffff) + (sum >> 16)
  end
  return sum ~ 0xffff
end

---The exclusive or of 16-bit words.
---@type p4spectec.Hash
function hash.xor16(bytes)
  local result = 0
  for index = 1, #bytes, 2 do
    local high, low = byte(bytes, index, index + 1)
    result = result ~ (high << 8 | (low or 0))
  end
  return result
end

---The first eight bytes as a big-endian number.
---@type p4spectec.Hash
function hash.identity(bytes)
  return number.from_bytes(bytes:sub(1, 8))
end

-- The key with which network cards usually spread packets over their queues.
local RSS_KEY = number.bytes_of_hex "6d5a56da255b0ec24167253d43a38fb0d0ca2bcb"
  .. number.bytes_of_hex "ae7b30b477cb2da38030f20c6a42b73bbeac01fa"

---The Toeplitz hash of receive-side scaling. The key repeats for an input beyond 36 bytes.
---@type p4spectec.Hash
function hash.toeplitz(bytes)
  local result, key = 0, RSS_KEY:rep(#bytes // #RSS_KEY + 2)
  for index = 1, #bytes do
    local code, window = byte(bytes, index), unpack(">I5", key, index)
    for bit = 0, 7 do
      result = result ~ (code >> bit & 1) * (window >> bit + 1)
    end
  end
  return result & 0xffffffff
end

local function rotate(word, count)
  word = word & 0xffffffff
  return word << count | word >> (32 - count)
end

local MIX_ROTATIONS, FINAL_ROTATIONS = { 4, 6, 8, 16, 19, 4 }, { 14, 11, 25, 16, 4, 14, 24 }

---Bob Jenkins' lookup3 (`hashlittle`) with the seed 0.
---@type p4spectec.Hash
function hash.lookup3(bytes)
  local a = 0xdeadbeef + #bytes
  local b, c = a, a
  if bytes == "" then return c end
  local padded = bytes .. ("\0"):rep(-#bytes % 12)
  for offset = 1, #padded, 12 do
    if offset > 1 then
      for _, count in ipairs(MIX_ROTATIONS) do
        a, b, c = b, c + b, (a - c) ~ rotate(c, count)
      end
    end
    local x, y, z = unpack("<I4I4I4", padded, offset)
    a, b, c = a + x, b + y, c + z
  end
  for _, count in ipairs(FINAL_ROTATIONS) do
    a, b, c = b, (c ~ b) - rotate(b, count), a
  end
  return b & 0xffffffff
end

local function unsigned_remainder(dividend, divisor)
  local quotient = divisor < 0 and 0 or (dividend >> 1) // divisor << 1
  local rest = dividend - quotient * divisor
  return math.ult(rest, divisor) and rest or rest - divisor
end

---`base + value % count` in unsigned 64-bit arithmetic, or `base` if `count` is 0.
---@param value p4spectec.Number
---@param base p4spectec.Number
---@param count p4spectec.Number
---@return p4spectec.Number
function hash.into_range(value, base, count)
  local divisor = number.low64(count)
  if divisor == 0 then return base end
  return number.unsigned(number.low64(base) + unsigned_remainder(number.low64(value), divisor))
end

return hash
