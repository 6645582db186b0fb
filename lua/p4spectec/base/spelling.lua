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
  local a, b = { word:lower():byte(1, -1) }, name:lower()
  -- The distances from each prefix of the word to the name's so far, and to the two before that.
  local row, above, earlier, before = {}, {}, {}, nil
  for i = 0, #a do
    row[i] = i
  end
  for j = 1, #b do
    local y, least = b:byte(j), j
    row, above, earlier = earlier, row, above
    row[0] = j
    for i = 1, #a do
      local distance = above[i - 1] + (a[i] == y and 0 or 1)
      if above[i] < distance then distance = above[i] + 1 end
      if row[i - 1] < distance then distance = row[i - 1] + 1 end
      if a[i - 1] == y and a[i] == before and earlier[i - 2] < distance then
        distance = earlier[i - 2] + 1
      end
      row[i] = distance
      if distance < least then least = distance end
    end
    if least >= limit then return limit end
    before = y
  end
  return math.min(row[#a], limit)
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
