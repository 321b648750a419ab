price(soup,3). price(stew,9).
1 { serve(D) : price(D,_) }.
#minimize { P,D : serve(D), price(D,P) }.
#show serve/1.
