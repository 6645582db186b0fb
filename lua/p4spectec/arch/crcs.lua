-- The CRCs whose parameters the control plane sets. Each belongs to an instance of an extern, or to
-- one call in the program.

local failure = require "p4spectec.base.failure"
local hash = require "p4spectec.arch.hash"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"
local values = require "p4spectec.arch.values"

local crcs = {}

---@class p4spectec.Crc
---@field name string
---@field width 16|32
---@field file string? this and `line` are the place of a call
---@field line integer?
local Crc = { __name = "p4spectec.crc" }
Crc.__index = Crc

---@class p4spectec.CrcParameters
---@field polynomial p4spectec.Number
---@field initial? p4spectec.Number
---@field final_xor? p4spectec.Number
---@field reflect_input? boolean
---@field reflect_output? boolean

local FIELDS = {
  polynomial = true,
  initial = true,
  final_xor = true,
  reflect_input = "boolean",
  reflect_output = "boolean",
}

---@param parameters p4spectec.CrcParameters
---@return true?, p4spectec.SwitchFailure?
function Crc:set(parameters)
  misuse.expect_fields(parameters, FIELDS, "a CRC")
  local checked =
    { polynomial = parameters.polynomial or misuse.raise "a CRC needs a `polynomial`" }
  checked.initial, checked.final_xor = parameters.initial or 0, parameters.final_xor or 0
  for _, field in ipairs { "polynomial", "initial", "final_xor" } do
    local n = number.parse(checked[field]) or misuse.raise("`%s` must be an integer", field)
    if number.wrap(n, self.width) ~= n then
      local message = "%s does not fit the %d-bit CRC `%s`"
      return failure.refusal("range", message, number.show(n), self.width, self.name)
    end
    checked[field] = n
  end
  checked.reflect_input = parameters.reflect_input or false
  checked.reflect_output = parameters.reflect_output or false
  self._device:write("crcs", self.name, checked)
  return true
end

---@return p4spectec.CrcParameters? nil until they are set
function Crc:parameters()
  return self._device:read("crcs", self.name)
end

misuse.require_colon(Crc)

---The width of the custom CRC that one of the arguments names.
local function width_in(arguments, widths)
  for _, value in pairs(arguments) do
    local width = values.kind(value) == "enum" and widths[values.natural(value)]
    if width then return width end
  end
end

---The calls that p4c numbers, in its order: by their rank, and then as the program has them.
local function numbered_calls(instance, ranks)
  local calls = {}
  for _, call in ipairs(next(ranks) and instance.calls and instance:calls() or {}) do
    calls[#calls + 1] = ranks[call.name] and call
  end
  table.sort(calls, function(a, b)
    if ranks[a.name] ~= ranks[b.name] then return ranks[a.name] < ranks[b.name] end
    return a.position < b.position
  end)
  return calls
end

---All the CRCs, in an array and under `owners` by an instance's id or a call's position.
---@param device p4spectec.Device
---@return p4spectec.Crc[]
function crcs.list(device)
  local custom, list = device.architecture.custom_crcs or {}, { owners = {} }
  if custom.calls and not device.instance.calls then
    list.gap = "these rules do not tell calls apart, so the custom CRC of a call cannot be set"
  end
  local function consider(owner, arguments, crc)
    crc.width, crc._device = width_in(arguments, custom.widths or {}), device
    if not crc.width then return end
    list[#list + 1], list.owners[owner] = setmetatable(crc, Crc), crc
  end
  for index, call in ipairs(numbered_calls(device.instance, custom.calls or {})) do
    local name = index == 1 and "calc" or "calc_" .. index - 2
    local place = device.program:place(call.position) or {}
    consider(call.position, call.constants, { name = name, file = place.file, line = place.line })
  end
  for _, item in ipairs(device:listing "extern") do
    consider(item.object.id, item.object.arguments, { name = item.name })
  end
  return list
end

---The function for the parameters that a CRC has now. It is kept, as its table takes time to fill.
---@param crc p4spectec.Crc
---@return p4spectec.Hash? nil if it has none
function crcs.hash(crc)
  local given = crc:parameters()
  for field in pairs(given and FIELDS or {}) do
    if not crc._made or crc._made[field] ~= given[field] then
      local model = { width = crc.width, polynomial = given.polynomial, initial = given.initial }
      model.reflected, model.reflect_output = given.reflect_input, given.reflect_output
      model.final_xor = given.final_xor
      crc._made, crc._hash = given, hash.crc(model)
    end
  end
  return given and crc._hash
end

return crcs
