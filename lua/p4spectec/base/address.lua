-- The bytes of IPv4, MAC and IPv6 addresses, from their usual spellings.

local address = {}

local IPV4 = "^" .. ("(%d%d?%d?)"):rep(4, "%.") .. "$"
local MAC = "^" .. ("(%x%x?)"):rep(6, ":") .. "$"

local function octets(base, ...)
  local bytes = { ... }
  for index, digits in ipairs(bytes) do
    bytes[index] = tonumber(digits, base)
    if bytes[index] > 255 then return nil end
  end
  return bytes[1] and string.char(table.unpack(bytes))
end

---The bytes of groups of hex digits with colons between them, such as `2001:db8`.
local function groups(text)
  if text == "" then return "" end
  local bytes = {}
  for group in (text .. ":"):gmatch "(.-):" do
    if not group:find "^%x%x?%x?%x?$" then return nil end
    bytes[#bytes + 1] = (">I2"):pack(tonumber(group, 16))
  end
  return table.concat(bytes)
end

---As RFC 4291 has it: one `::` stands for groups of zeros, and the last four bytes may be in IPv4's
---spelling.
local function ipv6(text)
  local start, dotted = text:match "^(.*:)([^:]*%.[^:]*)$"
  local last = dotted and octets(10, dotted:match(IPV4))
  if last then text = start .. ("%x:%x"):format((">I2I2"):unpack(last)) end
  local before, after = text:match "^(.-)::(.*)$"
  local head, tail = groups(before or text), groups(after or "")
  local zeros = head and tail and 16 - #head - #tail
  if not zeros or zeros < 0 or (zeros > 0) ~= (before ~= nil) then return nil end
  return head .. ("\0"):rep(zeros) .. tail
end

local LONGEST = #"ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255"

---@param text string such as `10.0.1.1`, `08:00:00:00:01:11` or `2001:db8::1`
---@return string? bytes 4, 6 or 16 of them
function address.bytes(text)
  if #text > LONGEST or not text:find "[.:]" then return nil end
  return octets(10, text:match(IPV4)) or octets(16, text:match(MAC)) or ipv6(text)
end

return address
