# A sentence of this installation's own, for the conditions of policies.
[when]The cluster is quiet=
Number( doubleValue < 4 ) from accumulate(
    MetricEvent( label == "load", $load : value ) over window:length( 3 ),
    max( $load ) )
