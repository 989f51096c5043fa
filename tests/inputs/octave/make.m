% Wrote the files beside it, with Octave 7.3.
save_header_format_string("# Created by Octave");
dense = [0 1 2 0; 0 0 3 0; 4 0 0 5; 0 6 0 0];
whole = int32(dense); narrow = single(dense); thin = sparse(dense);
flags = dense > 0; thin_flags = thin > 0;
diagonal = 2 * eye(4); permutation = eye(4)(:, [2 3 1 4]);
notes = {1, "x"};
p = struct("name", "x", "H", dense + dense', "f", [1; -2; 0.5; 3], "lb", [], "ub", 2);
for form = {"text", "zip", "hdf5", "v6", "v7"}
  save(["-" form{1}], [form{1} ".mat"], "dense", "whole", "narrow", "thin", "flags", "diagonal",
       "permutation", "notes", "p", "thin_flags");
end
for form = {"ascii", "binary", "v4"}
  save(["-" form{1}], [form{1} ".mat"], "dense");
end
