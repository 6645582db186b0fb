-- Finds what a misspelt name may have meant.

local spelling = {}

-- Comparing takes quadratic time, and a longer word is no slip of the hand.
local LONGEST_WORD = 200

---How many characters must be added, dropped, replaced or swapped, whatever their case.
---@param word string
---@param name string
---@param limit? integer a larger distance is given as this
---@return integer
function spelling.distance(word, name, limit)
  word, limit = word:sub(1, LONGEST_WORD), limit or math.maxinteger
  if math.abs(#word - #name) >= limit then return limit end
  local a, b, rows = word:lower(), name:lower(), {}
  for i = 0, #a do
    local row, above, x, least = { [0] = i }, rows[i - 1], a:byte(i), i
    for j = 1, #b do
      local y = b:byte(j)
      row[j] = i == 0 and j
        or math.min(above[j - 1] + (x == y and 0 or 1), above[j] + 1, row[j - 1] + 1)
      if i > 1 and j > 1 and x == b:byte(j - 1) and y == a:byte(i - 1) then
        row[j] = math.min(row[j], rows[i - 2][j - 2] + 1)
      end
      if row[j] < least then least = row[j] end
    end
    if least >= limit then return limit end
    rows[i], rows[i - 2] = row, nil
  end
  return math.min(rows[#a][#b], limit)
end

local function is_abbreviation(short, long)
  return long:sub(1, #short) == short and #short:gsub("^%-+", "") >= 3
end

---The name that is nearest to a word, if one is near enough.
---@param word string
---@param names string[]
---@return string?
function spelling.nearest(word, names)
  local letters = #word:gsub("^%-+", "")
  local best, least = nil, letters // 3 + 1
  for _, name in ipairs(names) do
    local distance = spelling.distance(word, name, least)
    if is_abbreviation(word, name) or is_abbreviation(name, word) then
      distance = math.min(distance, 1)
    end
    if distance < least then
      best, least = name, distance
    end
  end
  return best
end

return spelling
