-- Integers of any size. One that fits 64 signed bits is a Lua integer; any other is a string
-- "0x…" or "-0x…" in lower case without leading zeros. So equal numbers are equal in Lua.

local core = require "p4spectec.core"

local number = {}

---@alias p4spectec.Number integer|string

---Two lower-case digits for each byte.
---@type fun(bytes: string): string
number.hex_of_bytes = core.hex_of_bytes

---@type fun(digits: string): string?
number.bytes_of_hex = core.bytes_of_hex

---Reads an integer, its decimal, `0x` or `0b` spelling, or an IPv4, IPv6 or MAC address.
---@type fun(spelling: any): p4spectec.Number?
number.parse = core.numbers.parse

---The bits of an address, such as `10.0.1.1`, `08:00:00:00:01:11` or `2001:db8::1`.
---@type fun(text: string): integer?
number.address_width = core.numbers.address_width

---@param magnitude p4spectec.Number
local function negate(magnitude)
  if magnitude == "0x8000000000000000" then return math.mininteger end
  return type(magnitude) == "string" and "-" .. magnitude or -magnitude
end

---@param bytes string big-endian, unsigned
---@return p4spectec.Number
function number.from_bytes(bytes)
  return number.parse("0x0" .. number.hex_of_bytes(bytes))
end

---@param bytes string
local function twos_complement(bytes)
  local result, carry = {}, 1
  for index = #bytes, 1, -1 do
    carry = carry + (bytes:byte(index) ~ 0xff)
    result[index], carry = string.char(carry & 0xff), carry >> 8
  end
  return table.concat(result)
end

---The low `width` bits of a number in two's complement, padded with zeros at the front.
---@param n p4spectec.Number
---@param width integer
---@return string
function number.to_bytes(n, width)
  local size = (width + 7) // 8
  if size == 0 then return "" end
  local bytes
  if type(n) == "string" then
    local sign, digits = n:match "^(-?)0x(%x+)$"
    bytes = number.bytes_of_hex((("0"):rep(2 * size - #digits) .. digits):sub(-2 * size))
    if sign == "-" then bytes = twos_complement(bytes) end
  else
    bytes = ((n < 0 and "\xff" or "\0"):rep(size - 8) .. (">i8"):pack(n)):sub(-size)
  end
  if width % 8 == 0 then return bytes end
  return string.char(bytes:byte() & (0xff >> (-width % 8))) .. bytes:sub(2)
end

---The number that the low `width` bits of `n` stand for.
---@param n p4spectec.Number
---@param width integer
---@param signed? boolean
---@return p4spectec.Number
function number.wrap(n, width, signed)
  if width < 64 and type(n) == "number" then
    local low, sign = n & ((1 << width) - 1), signed and 1 << (width - 1) or 0
    return (low ~ sign) - sign
  end
  if type(n) == "number" and (signed or n >= 0) then return n end
  if not signed and type(n) == "string" and 4 * (#n - 2) <= width and n:find "^0" then return n end
  local bytes = number.to_bytes(n, width)
  if signed and width > 0 and bytes:byte() >> ((width - 1) % 8) == 1 then
    return negate(number.wrap(negate(number.from_bytes(bytes)), width))
  end
  return number.from_bytes(bytes)
end

---The `width` bits of a number that start at bit `low`, where 0 is the lowest.
---@param n p4spectec.Number
---@param low integer
---@param width integer
---@return p4spectec.Number
function number.slice(n, low, width)
  local bytes, digits = number.to_bytes(n, low + width), { "0b0" }
  for bit = low + width - 1, low, -1 do
    digits[#digits + 1] = bytes:byte(#bytes - bit // 8) >> bit % 8 & 1
  end
  return number.parse(table.concat(digits))
end

---The low 64 bits of a number, for Lua's arithmetic.
---@param n p4spectec.Number
---@return integer
function number.low64(n)
  return type(n) == "number" and n or (string.unpack(">i8", number.to_bytes(n, 64)))
end

---The number that 64 bits stand for without a sign.
---@param bits integer
---@return p4spectec.Number
function number.unsigned(bits)
  return bits >= 0 and bits or ("0x%x"):format(bits)
end

---A mask of `width` bits whose first `length` are set.
---@param width integer
---@param length integer
---@return p4spectec.Number
function number.prefix_mask(width, length)
  if width < 64 then return ((1 << length) - 1) << (width - length) end
  return number.parse("0b" .. ("1"):rep(length) .. ("0"):rep(width - length))
end

---How many of the low `width` bits of a number are set.
---@param n p4spectec.Number
---@param width integer
---@return integer
function number.count_ones(n, width)
  local bytes, count = number.to_bytes(n, width), 0
  for bit = 0, 8 * #bytes - 1 do
    count = count + (bytes:byte(bit // 8 + 1) >> bit % 8 & 1)
  end
  return count
end

---Small numbers in decimal, the others in hexadecimal.
---@param n p4spectec.Number
---@return string
function number.show(n)
  return type(n) == "number" and n > 9 and ("0x%x"):format(n) or tostring(n)
end

return number
