-- Numbers of any size between Lua and the engine. Those beyond 64 signed bits are strings in
-- hexadecimal.

local core = require "p4spectec.core"

local numbers = {}

---@alias p4spectec.Number integer|string

---@param number integer|userdata a number as the engine gives it
---@return p4spectec.Number
function numbers.natural(number)
  return math.type(number) and number or number:hex()
end

---The digits of a number's magnitude, and whether it is negative.
---@param number p4spectec.Number
---@return string, boolean
local function magnitude(number)
  if math.type(number) then return ("%x"):format(math.abs(number)), number < 0 end
  local sign, digits = number:match "^(%-?)0x(%x+)$"
  return digits, sign == "-"
end

---The low `width` bits of a string of hexadecimal digits, with all their digits.
local function low_bits(digits, width)
  local count = (width + 3) // 4
  digits = (("0"):rep(count - #digits) .. digits):sub(-count)
  local top = tonumber(digits:sub(1, 1), 16) & (15 >> (4 * count - width))
  return ("%x"):format(top) .. digits:sub(2)
end

---The two's complement in `width` bits.
local function negate(digits, width)
  local high, lowest, zeros = low_bits(digits, width):match "^(%x*)([^0])(0*)$"
  if not high then return "0" end
  local inverted = high:gsub(".", function(digit)
    return ("%x"):format(15 - tonumber(digit, 16))
  end)
  return low_bits(("%s%x%s"):format(inverted, 16 - tonumber(lowest, 16), zeros), width)
end

local function wrap_digits(number, width, signed)
  local digits, negative = magnitude(number)
  digits = low_bits(negative and negate(digits, width) or digits, width)
  local sign_bit = tonumber(digits:sub(1, 1), 16) >> (width - 1) % 4
  if signed and sign_bit == 1 then return "-0x" .. negate(digits, width) end
  return "0x" .. digits
end

---The number that `width` bits hold when `number` is stored in them.
---@param number p4spectec.Number
---@param width integer
---@param signed boolean
---@return p4spectec.Number
function numbers.wrap(number, width, signed)
  if width == 0 then return 0 end
  if not math.type(number) then return wrap_digits(number, width, signed) end
  if width >= 64 then
    return (signed or number >= 0) and number or wrap_digits(number, width, signed)
  end
  local half = signed and 1 << (width - 1) or 0
  return ((number + half) & ((1 << width) - 1)) - half
end

---How many of the `width` bits of a number are set.
---@param number p4spectec.Number
---@param width integer
---@return integer
function numbers.count_ones(number, width)
  local count = 0
  for digit in magnitude(numbers.wrap(number, width, false)):gmatch "." do
    local bits = tonumber(digit, 16)
    count = count + (bits & 1) + (bits >> 1 & 1) + (bits >> 2 & 1) + (bits >> 3)
  end
  return count
end

---@param bytes string
---@return p4spectec.Number number whose most significant byte is the first
function numbers.from_bytes(bytes)
  return "0x0" .. core.hex_of_bytes(bytes)
end

---@param number integer|userdata a natural number as the engine gives it
---@param count integer how many bytes to write
---@return string
function numbers.to_bytes(number, count)
  if count == 0 then return "" end
  local digits = math.type(number) and ("%x"):format(number) or number:hex():sub(3)
  return core.bytes_of_hex(("0"):rep(2 * count - #digits) .. digits)
end

return numbers
