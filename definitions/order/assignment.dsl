[when]The task "{name}" is open=HumanTaskNodeInstance( nodeName == "{name}", $item : workItem )
[when]The order is worth more than {amount}=Order( total > {amount} )
[when]The customer is in the {region}=Customer( region == "{region}" )
[then]Give it to {actor}=$item.setParameter( "ActorId", "{actor}" );
[then]Offer it to the group {group}=$item.setParameter( "GroupId", "{group}" );
