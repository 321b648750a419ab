need(early,3). need(late,3). need(night,2).

nurse(n1;n2;n3;n4;n5;n6;n7;n8;n9;n10;n11;n12;n13;n14).
trained(n1;n2;n3;n4;n5).

leave(n1,3). leave(n1,4). leave(n1,17).
leave(n2,16). leave(n2,17). leave(n2,18).
leave(n3,9). leave(n3,17).
leave(n4,24).
leave(n5,17). leave(n5,28).
leave(n7,10). leave(n7,11).
leave(n12,17). leave(n12,21).
