<?xml version="1.0" encoding="UTF-8"?>
<mapper namespace="cachedShop">
  <cache/>
  <select id="graph" resultMap="shop.joinedCustomer"><include refid="shop.joinedCustomers"/></select>
</mapper>
