% octave-cli write.m FOLDER: for each FOLDER/N.matrix, writes FOLDER/N.octave-WRITER.

for file = glob(fullfile(argv(){1}, "*.matrix"))'
  stem = [file{1}(1:end - 6), "octave-"];
  plain = load(file{1});
  kinds = {"double", plain; "int64", int64(plain); "sparse", sparse(plain)};
  if isdiag(plain) && issquare(plain)
    kinds(end + 1, :) = {"diagonal", diag(diag(plain))};
  end
  if isequal(plain, 1:columns(plain))
    kinds(end + 1, :) = {"range", 1:columns(plain)};
  end
  for kind = kinds'
    W = kind{2};
    name = [stem, kind{1}, "-"];
    save("-text", [name, "save"], "W");
    save("-text", [name, "save-two"], "W", "plain");
    texts = {"display", evalc("W"); "disp", disp(W); "mat2str", mat2str(W, 17);
             "num2str", strjoin(cellstr(num2str(full(W))), "\n")};
    for text = texts'
      out = fopen([name, text{1}], "w");
      fputs(out, text{2});
      fclose(out);
    end
  end
  save("-ascii", [stem, "ascii"], "plain");
  save("-ascii", "-double", "-tabs", [stem, "ascii-double"], "plain");
  csvwrite([stem, "csv"], plain);
  dlmwrite([stem, "tabs"], plain, "\t");
end
