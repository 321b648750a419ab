% Change as few facts as will do. Answers that make the same changes to this core's own facts count as one.
:~ _changed(F). [1@1,F]
#project _own/1.
#show _changed/1.
