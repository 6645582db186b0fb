-- Words for a packet test that went wrong. The switch's state is a value, so a packet is simply
-- sent again with the trace on to learn more about it, and passing tests pay nothing.

local Ledger = require "p4spectec.stf.ledger"
local trace = require "p4spectec.arch.trace"

local report = {}

-- Long packets are cut to this many hex digits, a multiple of 8.
local WINDOW = 96

---Sends a packet again as the switch then was, and calls `inspect` while its trace is at hand.
---Its externs do not run again, but give the answers that they gave.
local function replay(switch, sent, inspect)
  local device, now = switch._device, switch:snapshot()
  local was_tracing = device.tracing
  switch:restore(sent.before)
  device.tracing, device.resending = true, sent.journal
  local finding = switch:send(sent.cause.port, sent.cause.bytes) and inspect(device)
  device.tracing, device.resending = was_tracing, nil
  switch:restore(now)
  return finding
end

local function window(digits, first)
  local shown = digits:sub(first, first + WINDOW - 1):gsub("........", "%0 "):gsub(" $", "")
  return (first > 1 and "... " or "") .. shown .. (#digits >= first + WINDOW and " ..." or "")
end

local function side_by_side(expectation, digits, digit)
  local first = math.max(0, (digit - 1) // 8 * 8 - WINDOW + 16) + 1
  local indent = (first > 1 and 4 or 0) + digit - first + (digit - first) // 8
  return ("  expected %s%s\n  received %s\n           %s^"):format(
    window(expectation.digits, first),
    expectation.whole and " $" or "",
    window(digits, first),
    (" "):rep(indent)
  )
end

---The bits of a hex digit that differ, as the offsets of the first and last of them.
local function differing_bits(wanted, digits, digit)
  local function nibble(text)
    return tonumber(text:sub(digit, digit), 16)
  end
  local difference, first, last = nibble(wanted) and nibble(wanted) ~ nibble(digits) or 0xf, 0, 3
  while difference >> (3 - first) & 1 == 0 do
    first = first + 1
  end
  while difference >> (3 - last) & 1 == 0 do
    last = last - 1
  end
  return (digit - 1) * 4 + first, (digit - 1) * 4 + last
end

local function place_of(switch, expectation, output, digits, digit)
  local first, last = differing_bits(expectation.digits, digits, digit)
  local fields = replay(switch, output, function(device)
    local padding = -(output.bits or 0) % 4
    return trace.fields_at(device, output.ordinal, first - padding, last - padding)
  end)
  return fields and fields[1] and ("`%s`"):format(table.concat(fields, "` and `")) or "the payload"
end

local function count_of(count, noun)
  return ("%s %s%s"):format(count, noun, count == 1 and "" or "s")
end

---@param switch p4spectec.Switch
---@param expectation p4spectec.StfCommand
---@param output p4spectec.StfOutput
---@param digit integer the position of the first hex digit that differs
---@return string
function report.mismatch(switch, expectation, output, digit)
  local digits = Ledger.digits_of(output)
  local difference
  if digit > #digits then
    difference = ("is too short: it has %s"):format(count_of(#output.bytes, "byte"))
  else
    local form = digit > #expectation.digits and "is too long: it goes on" or "differs"
    local place = place_of(switch, expectation, output, digits, digit)
    difference = ("%s at byte %d, in %s"):format(form, (digit - 1) // 2, place)
  end
  local heading = ("the packet on port %d, sent at line %d, %s\n"):format(
    output.port,
    output.cause.line,
    difference
  )
  return heading .. side_by_side(expectation, digits, digit)
end

---@param port integer
---@param count integer of the expectations that are left
---@return string
function report.missing(port, count)
  local more = count > 1 and (", nor for %s"):format(count_of(count - 1, "later one")) or ""
  return ("no packet came out on port %d for this expectation%s"):format(port, more)
end

---@param outputs p4spectec.StfOutput[] of one port
---@param observed boolean? whether the port counts
---@return string
function report.surplus(outputs, observed)
  local first = outputs[1]
  local heading = observed and "this led to a packet on port %d that no line expects%s"
    or "this led to a packet on port %d, which the test never names and so ignores%s"
  local more = #outputs > 1 and ("; %s followed"):format(count_of(#outputs - 1, "other")) or ""
  local digits = Ledger.digits_of(first)
  return heading:format(first.port, more) .. "\n  received " .. window(digits, 1)
end

return report
