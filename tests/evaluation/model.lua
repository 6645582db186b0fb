-- P4's fixed-width integers as arrays of bits, with the arithmetic of a schoolbook. It shares
-- nothing with the rules, which compute on unbounded integers and then wrap around.

local model = {}

---A value is its bits from the least significant, from index 1, and the flag `signed`.
function model.new(width, signed, bit_at)
  local value = { signed = signed }
  for index = 1, width do
    value[index] = bit_at(index)
  end
  return value
end

local function like(value, bit_at)
  return model.new(#value, value.signed, bit_at)
end

function model.from_integer(width, signed, n)
  return model.new(width, signed, function(index)
    return n >> math.min(index - 1, 63) & 1
  end)
end

local function sign(value)
  return value.signed and value[#value] or 0
end

---An unsigned value as a Lua integer, or `most` if it is larger.
function model.count(value, most)
  local n = 0
  for index = #value, 1, -1 do
    n = math.min(2 * n + value[index], most)
  end
  return n
end

function model.cast(value, width, signed)
  return model.new(width, signed, function(index)
    return value[index] or sign(value)
  end)
end

local function add(a, b, carry)
  return like(a, function(index)
    local sum = a[index] + b[index] + carry
    carry = sum >> 1
    return sum & 1
  end)
end

local function invert(a)
  return like(a, function(index)
    return 1 - a[index]
  end)
end

local function subtract(a, b)
  return add(a, invert(b), 1)
end

local function negate(a)
  return subtract(model.from_integer(#a, a.signed, 0), a)
end

local function multiply(a, b)
  local carry = 0
  return like(a, function(column)
    for index = 1, column do
      carry = carry + a[index] * b[column + 1 - index]
    end
    local bit = carry & 1
    carry = carry >> 1
    return bit
  end)
end

---Negative, zero or positive, as `a` is below, at or above `b`.
local function compare(a, b)
  if sign(a) ~= sign(b) then return sign(b) - sign(a) end
  for index = #a, 1, -1 do
    if a[index] ~= b[index] then return a[index] - b[index] end
  end
  return 0
end

local function saturating(operation)
  return function(a, b)
    local exact = operation(model.cast(a, #a + 2, true), model.cast(b, #a + 2, true), 0)
    local cut = model.cast(exact, #a, a.signed)
    if compare(model.cast(cut, #exact, true), exact) == 0 then return cut end
    return like(a, function(index)
      return a.signed and index == #a and sign(exact) or 1 - sign(exact)
    end)
  end
end

local function bitwise(truth_table)
  return function(a, b)
    return like(a, function(index)
      return truth_table >> (2 * a[index] + b[index]) & 1
    end)
  end
end

local function comparison(...)
  local holds = { ... }
  return function(a, b)
    return holds[compare(a, b) + 2]
  end
end

local function shift_right(a, amount)
  local places = model.count(amount, #a)
  return like(a, function(index)
    return a[index + places] or sign(a)
  end)
end

local function shift_left(a, amount)
  local places = model.count(amount, #a)
  return like(a, function(index)
    return a[index - places] or 0
  end)
end

model.UNARY = {
  ["~"] = invert,
  ["-"] = negate,
  ["+"] = function(a)
    return a
  end,
}

model.ARITHMETIC = {
  ["+"] = function(a, b)
    return add(a, b, 0)
  end,
  ["-"] = subtract,
  ["*"] = multiply,
  ["|+|"] = saturating(add),
  ["|-|"] = saturating(subtract),
  ["&"] = bitwise(8),
  ["^"] = bitwise(6),
  ["|"] = bitwise(14),
}

model.SHIFTS = { ["<<"] = shift_left, [">>"] = shift_right }

model.COMPARISONS = {
  ["<"] = comparison(true, false, false),
  ["<="] = comparison(true, true, false),
  ["=="] = comparison(false, true, false),
  ["!="] = comparison(true, false, true),
  [">="] = comparison(false, true, true),
  [">"] = comparison(false, false, true),
}

function model.concatenate(a, b)
  return model.new(#a + #b, a.signed, function(index)
    return b[index] or a[index - #b]
  end)
end

---Bits beyond the width read as they would after a shift.
function model.slice(a, low, width)
  return model.new(width, false, function(index)
    return a[low + index] or sign(a)
  end)
end

function model.replace_slice(a, low, bits)
  return like(a, function(index)
    return bits[index - low] or a[index]
  end)
end

---In hexadecimal with a sign, and without leading zeros.
function model.text(value)
  local magnitude = model.cast(sign(value) == 1 and negate(value) or value, #value, false)
  local digits = {}
  for low = #value - #value % 4, 0, -4 do
    digits[#digits + 1] = ("%x"):format(model.count(model.slice(magnitude, low, 4), 15))
  end
  return (sign(value) == 1 and "-0x" or "0x") .. table.concat(digits):match "^0*(.+)"
end

return model
