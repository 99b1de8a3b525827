<!-- courier.xml, mended: it plans once, and watches its battery all the way. -->
<root BTCPP_format="4" main_tree_to_execute="Deliver">
  <BehaviorTree ID="Deliver">
    <ReactiveSequence name="delivery">
      <Inverter>
        <IsBatteryLow min_battery="0.2"/>
      </Inverter>
      <RecoveryNode number_of_retries="2">
        <Sequence name="drive">
          <ComputePathToPose goal="{goal}" path="{path}"/>
          <FollowPath path="{path}"/>
        </Sequence>
        <RoundRobin name="get_unstuck">
          <Wait wait_duration="3"/>
          <BackUp backup_dist="0.2"/>
        </RoundRobin>
      </RecoveryNode>
    </ReactiveSequence>
  </BehaviorTree>
</root>
