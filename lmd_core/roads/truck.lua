-- Makes a truck of OSRM's car, which reads no tag for `hgv` but the access, and only the first of two limits.
-- docs/roads.md states these rules. Raise PROFILE in own_map.py when they change.
local handlers, access = require("lib/way_handlers"), require("lib/access")

local SIZE = {
  height = TRUCK.metres, width = TRUCK.width, length = TRUCK.length,
  weight = TRUCK.tonnes, weightrating = TRUCK.tonnes,
  axleload = math.min(11.5, TRUCK.tonnes * 11.5 / 18), -- the driven axle of a full two-axle truck
}
local LIMITS = { ["maxheight:physical"] = SIZE.height, ["maxwidth:physical"] = SIZE.width }
for name, size in pairs(SIZE) do LIMITS["max" .. name] = size end

-- In metres, tonnes and km/h.
local UNITS = {
  cm = 0.01, feet = 0.3048, kg = 0.001, st = 0.90718474, lt = 1.01604691, lb = 0.00045359237,
  lbs = 0.00045359237, mph = 1.609344, knots = 1.852,
}
-- Of the tags for one limit, the first of these that is there counts.
local SUFFIXES = {
  forward = { ":hgv:forward", ":hgv", ":forward", "" },
  backward = { ":hgv:backward", ":hgv", ":backward", "" },
}

-- The lowest number of a value such as 7.5, 7,5 t, 12'6" or 3.5;4. Nil for none, default and the like.
local function quantity(text)
  local lowest
  text = (text or ""):lower():gsub(",(%d%d%d%s*[kl][gb])", "%1"):gsub(",", ".") -- only kg and lbs run to thousands
  for part in text:gmatch("[^;]+") do
    local number, unit = part:match("^%s*(%d+%.?%d*)%s*(%a*)")
    if number then
      local inches = part:match("'%s*(%d*)") or part:match("ft%s*(%d*)")
      local value = inches and (12 * number + (tonumber(inches) or 0)) * 0.0254 or number * (UNITS[unit] or 1)
      lowest = math.min(lowest or value, value)
    end
  end
  return lowest
end

-- True for a condition on the truck's size alone, such as "weight>7.5 AND length>9", that it meets.
local function holds(condition)
  for part in (condition:lower():gsub("[()]", "") .. " and "):gmatch("(.-) and ") do
    local name, sign, equal, text = part:match("^%s*(%a+)%s*([<>])(=?)(.+)")
    local size, limit = SIZE[name], quantity(text)
    if not (size and limit) then return false end
    if not (sign == ">" and size > limit or sign == "<" and size < limit or equal == "=" and size == limit) then
      return false
    end
  end
  return true
end

-- The last conditional value that holds, or else the plain one.
local function tag(object, key)
  local value, rules = object:get_value_by_key(key), object:get_value_by_key(key .. ":conditional")
  if not rules then return value end
  for rule in rules:gsub("%b()", function(group) return (group:gsub(";", ",")) end):gmatch("[^;]+") do
    local given, condition = rule:match("^%s*(.-)%s*@(.+)")
    if given and holds(condition) then value = given end
  end
  return value
end

local function limit_text(object, key, direction)
  for _, suffix in ipairs(SUFFIXES[direction]) do
    local text = tag(object, key .. suffix)
    if text then return text end
  end
end

local function is_too_large(object, direction)
  for key, size in pairs(LIMITS) do
    local limit = quantity(limit_text(object, key, direction))
    if limit and limit < size then return true end
  end
  return false
end

-- The access tags as they bind a truck: `motorcar` stands for `motor_vehicle` where it forbids more.
local function access_tags(profile, object)
  local function strictness(value)
    value = access.resolve_access(value, profile)
    return profile.restricted_access_tag_list[value] and 1 or profile.access_tag_blacklist[value] and 2 or 0
  end
  local function get(_, key)
    local direction = key:match("^motor_vehicle(.*)")
    local cars = direction and tag(object, "motorcar" .. direction)
    if cars then
      local others = tag(object, key) or tag(object, "motor_vehicle") or tag(object, "vehicle") or tag(object, "access")
      if strictness(cars) > strictness(others) then return cars end
    end
    return tag(object, key)
  end
  return { get_value_by_key = get }
end

local car_access, car_maxspeed, car_width = handlers.access, handlers.maxspeed, handlers.handle_width

function handlers.access(profile, way, result, data)
  for direction in pairs(SUFFIXES) do
    if is_too_large(way, direction) then result[direction .. "_mode"] = mode.inaccessible end
  end
  return car_access(profile, access_tags(profile, way), result, data)
end

function handlers.maxspeed(profile, way, result, data)
  car_maxspeed(profile, way, result, data)
  for direction in pairs(SUFFIXES) do
    local text, speed = limit_text(way, "maxspeed", direction), direction .. "_speed"
    local limit = quantity(text) or handlers.parse_maxspeed(text, profile)
    if limit > 0 then result[speed] = math.min(result[speed], limit * profile.speed_reduction) end
  end
end

-- The car's checks give way to `is_too_large`, but for the width of the road itself.
handlers.handle_height = function() end
handlers.handle_length, handlers.handle_weight = handlers.handle_height, handlers.handle_height
function handlers.handle_width(profile, way, result, data)
  local function get(_, key) return not key:find("^maxwidth") and way:get_value_by_key(key) or nil end
  return car_width(profile, { get_value_by_key = get }, result, data)
end

local function setup(profile)
  profile.vehicle_height, profile.vehicle_width, profile.vehicle_max_speed = SIZE.height, SIZE.width, TRUCK.kmh
  profile.access_tags_hierarchy = Sequence { "hgv", "motor_vehicle", "vehicle", "access" }
  profile.restrictions = Sequence { "hgv", "motor_vehicle", "vehicle" }
  -- The car asks this global function whether a node lets it pass.
  function find_access_tag(node, hierarchy)
    if node:get_value_by_key("barrier") and is_too_large(node, "forward") then return "no" end
    return access.find_access_tag(access_tags(profile, node), hierarchy)
  end
end

return { setup = setup }
